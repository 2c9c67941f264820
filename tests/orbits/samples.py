"""Synthetic element sets and orbit files. No program but this one wrote any of them."""

import numpy as np
from sgp4.api import WGS72, Satrec
from sgp4.io import fix_checksum


def tle(
    number=90001, day="21060.00000000", anomaly="000.0000", motion="15.20000000", drag="10000-4"
):
    return (
        fix_checksum(f"1 {number}U 21001A   {day}  .00000000  00000-0  {drag} 0  999 ")
        + "\n"
        + fix_checksum(f"2 {number}  97.4000 120.0000 0010000 090.0000 {anomaly} {motion}    1 ")
        + "\n"
    )


OMM = {
    "OBJECT_NAME": "SYNTHETIC",
    "NORAD_CAT_ID": "90001",
    "EPOCH": "2021-03-01T00:00:00",
    "MEAN_MOTION": "15.2",
    "ECCENTRICITY": ".001",
    "INCLINATION": "97.4",
    "RA_OF_ASC_NODE": "120",
    "ARG_OF_PERICENTER": "90",
    "MEAN_ANOMALY": "0",
    "BSTAR": ".1E-4",
}


def oem(*minutes, centre="EARTH", frame="ITRF2014", system="UTC"):
    rows = [f"2021-060T00:{minute:02}:00 7000 {minute} 0 0 0 0\n" for minute in minutes]
    return (
        f"CCSDS_OEM_VERS = 2.0\nMETA_START\nOBJECT_NAME = SYNTHETIC\nCENTER_NAME = {centre}\n"
        f"REF_FRAME = {frame}\nTIME_SYSTEM = {system}\nMETA_STOP\n{''.join(rows)}"
    )


START = np.datetime64("2021-03-01", "ns")
# Revolutions a day, eccentricity, inclination and argument of perigee in degrees.
ORBITS = {
    "low": (15.5, 0.001, 51.6, 90),
    "molniya": (2.006, 0.72, 63.4, 270),
    "gps": (2.0056, 0.01, 55, 30),
}


def sgp4_states(orbit, seconds):
    """Return times, and TEME positions with velocities, straight from the sgp4 package."""
    revolutions, eccentricity, inclination, perigee = ORBITS.get(orbit, orbit)
    angles = np.radians([perigee, inclination, 25])
    record = Satrec()
    motion = revolutions * 2 * np.pi / 1440
    record.sgp4init(WGS72, "i", 90001, 25993.0, 1e-4, 0, 0, eccentricity, *angles, motion, 2.0)
    _, position, velocity = record.sgp4_array(np.full(len(seconds), 2459274.5), seconds / 86_400)
    return START + seconds.astype("m8[s]"), np.hstack([position, velocity])


def oem_of(time, state, frame="TEME"):
    rows = (f"{t} {' '.join(map(str, row))}\n" for t, row in zip(time, state, strict=True))
    return oem(frame=frame) + "".join(rows)


STK = """stk.v.11.0
# Synthetic
BEGIN Ephemeris
NumberOfEphemerisPoints 2
ScenarioEpoch 1 Mar 2021 00:00:00.000
CentralBody Earth
CoordinateSystem J2000
BEGIN SegmentBoundaryTimes
0.0
END SegmentBoundaryTimes
EphemerisTimePosVel
0.0 7.0e+06 1000.0 -2000.0 0 7500 0
60.0 6.9e+06 451000.0 -2125.0 -480 7480 0
END Ephemeris
"""

SP3 = """#dV2021  3  1  0  0  0.00000000       2 ORBIT IGS14 FIT  SYN
## 2147  86400.00000000    60.00000000 59274 0.0000000000000
+    2   G05L51
%c M  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc
/* Synthetic
*  2021  3  1  0  0  0.00000000
PG05-100000.000000-200000.000000-300000.000000 999999.999999
VG05      0.000000      0.000000      0.000000 999999.999999
PL51   7000.000000      1.000000     -2.000000 999999.999999
VL51      0.000000  75000.000000      0.000000 999999.999999
*  2021  3  1  0  1  0.00000000
PG05      0.000000      0.000000      0.000000 999999.999999
VG05      0.000000      0.000000      0.000000 999999.999999
PL51   6900.000000    451.000000     -2.125000 999999.999999
VL51  -4800.000000  74800.000000      0.000000 999999.999999
EOF
"""

GMAT = """Syn.UTCGregorian   Syn.EarthMJ2000Eq.X   Syn.EarthMJ2000Eq.Y   Syn.EarthMJ2000Eq.Z
01 Mar 2021 00:00:00.000   7000   1   -2.000
01 Mar 2021 00:01:00.000   6900   451   -2.125
"""

SSCWEB = """synthetic
       Time                   GEO (km)
yyyy ddd hh:mm:ss      X          Y          Z

2021  60 00:00:00   7000.000      1.000     -2.000
2021  60 00:01:00   6900.000    451.000     -2.125
"""
