"""The dimensions of the quantities in a problem."""

from typing import NamedTuple


class Dimension(NamedTuple):
    """It has these powers of the problem's units. Times are in seconds, and angles in degrees."""

    name: str
    example: str
    length: int = 0
    force: int = 0
    mass: int = 0
    temperature: int = 0
    time: int = 0
    angle: int = 0

    def __str__(self) -> str:
        return f"{self.name}, such as {self.example}"


LENGTH = Dimension("a length", '"2.5 m" or "20 ft 6 in"', length=1)
AREA = Dimension("an area", '"15 cm2" or "2.5 in2"', length=2)
VOLUME = Dimension("a volume", '"0.2 m3" or "7 ft3"', length=3)
INERTIA = Dimension("a second moment of area", '"250 cm4" or "6 in4"', length=4)
FORCE = Dimension("a force", '"30 kN" or "7 kip"', force=1)
PER_LENGTH = Dimension("a force over a length", '"3 kN/m" or "1.2 klf"', force=1, length=-1)
TWIST = Dimension("a moment over an angle", '"200 kN*m/rad" or "150 kip*ft/rad"', force=1, length=1)
PER_AREA = Dimension("a force over an area", '"1.5 kN/m2" or "20 psf"', force=1, length=-2)
PRESSURE = PER_AREA._replace(name="a pressure on an area")  # on a line, it is PER_LENGTH
STRESS = Dimension("a stress", '"355 MPa" or "50 ksi"', force=1, length=-2)
MASS = Dimension("a mass", '"500 kg" or "1100 lb"', mass=1)
DENSITY = Dimension("a density", '"7850 kg/m3" or "490 pcf"', mass=1, length=-3)
ACCELERATION = Dimension("an acceleration", '"9.81 m/s2" or "32.2 ft/s2"', length=1, time=-2)
RISE = Dimension("a change of temperature", '"40 degC" or "70 degF"', temperature=1)
EXPANSION = Dimension("a strain for each degree", '"12e-6 /K" or "6.5e-6 /degF"', temperature=-1)
FREQUENCY = Dimension("a frequency", '"5 Hz"', time=-1)
ANGLE = Dimension("an angle", '"30 deg"', angle=1)
