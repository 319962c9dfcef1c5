"""Made-up hills on two tiles, and lists of sites and links on them."""

import numpy as np

from tests.ground import write_hgt


def write_terrain(folder):
    heights = np.kron(np.random.default_rng(1).uniform(1, 80, (241, 481)), np.ones((5, 5)))
    (dem := folder / "dem").mkdir()
    write_hgt(dem, "N00E010.hgt", heights[:1201, :1201])
    write_hgt(dem, "N00E011.hgt", heights[:1201, 1200:2401])
    return dem


def places(count):
    return np.random.default_rng(2).uniform((0.2, 10.5), (0.8, 11.5), (count, 2)).round(6).tolist()


def write_sites(folder, count):
    rows = (f"S{i},{lat},{lon},60\n" for i, (lat, lon) in enumerate(places(count)))
    (path := folder / "sites.csv").write_text("name,lat,lon,height_m\n" + "".join(rows))
    return path


def write_links(folder, count):
    rows = (
        f"L{i},{lat},{lon},50,{lat + 0.03:.6f},{lon + 0.02:.6f},60\n"
        for i, (lat, lon) in enumerate(places(count))
    )
    header = "name,lat_a,lon_a,height_a_m,lat_b,lon_b,height_b_m\n"
    (path := folder / "links.csv").write_text(header + "".join(rows))
    return path
