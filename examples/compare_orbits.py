"""Print the mean 500 keV flux over a week of each preset orbit, with its coverage."""

import pysat_elfin_omni as peo

print(f"{'orbit':18}{'covered':>8}{'all samples':>13}{'trapped':>9}{'their mean':>12}")
for preset in ("iss", "sun-synchronous", "gto", "molniya", "gps", "van-allen-probes"):
    orbit = peo.sample_orbit(preset, "2021-03-01", "2021-03-08")
    flight = peo.fly(orbit, energy_kev=500, activity="moderate").squeeze("energy")
    flux = flight.jomni
    trapped = flux.where(flight.trapping == 0)
    print(
        f"{preset:18}{flux.notnull().mean():8.0%}{flux.mean():13.2e}"
        f"{trapped.notnull().mean():9.0%}{trapped.mean():12.2e}"
    )
