"""A rod that is small enough to work out on paper."""

from helpers import cantilever, faults_of_state


def rod(force, pieces=1, **changes):
    """Hangs from a pin and is 4 long, with its foot guided; a downward force pulls it."""
    return cantilever(
        nodes={"points": [[0, -4 * k / pieces] for k in range(pieces + 1)]},
        supports=[{"nodes": [1], "fix": "xy"}, {"at": [0, -4], "fix": "x"}],
        loads=[{"at": [0, -4], "force": [0, force]}],
        material={"young": 1e3, "tension": 10, "compression": 2, "density": 0.05},
        **changes,
    )


def rod_faults(model, area=2, force=20, stretch=0.04, **changes):
    """Return the faults of a rod pulled by 20. With EA / L = 500, the defaults are right."""
    return faults_of_state(rod(-20, **changes), model, [area], [force], [[0, 0], [0, -stretch]])
