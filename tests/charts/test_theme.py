from itertools import combinations

import numpy as np
import pytest

from core.charts.theme import INK, PALETTE, group_colour, group_shape

# Machado, Oliveira and Fernandes (2009), for full dichromacy, on linear RGB.
VISION = {
    "typical": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def linear(colour):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    return np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


def lab(colour, vision):
    x, y, z = np.cbrt(TO_XYZ @ np.clip(VISION[vision] @ linear(colour), 0, 1) / TO_XYZ.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def contrast(first, second):
    darker, lighter = sorted(TO_XYZ[1] @ linear(colour) + 0.05 for colour in (first, second))
    return lighter / darker


@pytest.mark.parametrize("vision", VISION)
def test_colours_stay_apart_for_colour_blind_readers(vision):
    for first, second in combinations(PALETTE, 2):
        assert np.linalg.norm(lab(first, vision) - lab(second, vision)) > 15, (first, second)


@pytest.mark.parametrize("background", ["#ffffff", "#11151c"])
def test_colours_show_on_light_and_dark(background):
    assert min(contrast(colour, background) for colour in (*PALETTE, INK)) >= 3


def test_no_two_of_forty_groups_look_alike():
    levels = [str(number) for number in range(40)]
    colours, shapes = (f(levels).to_dict()["scale"]["range"] for f in (group_colour, group_shape))
    assert len(set(zip(colours, shapes, strict=True))) == 40
