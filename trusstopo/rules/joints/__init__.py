"""The parts of `welded_joints.py`. Their arrays are flat over all the variants of a batch: bar k of
variant v is v × bars + k, and bar k has the ends 2 k and 2 k + 1."""
