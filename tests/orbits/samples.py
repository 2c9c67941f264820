"""Synthetic element sets and orbit messages."""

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
