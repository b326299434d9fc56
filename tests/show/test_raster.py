import numpy as np
import pytest

from crankscf.stage5_show.raster import LIGHT_BITS, rasterise


def values_of(corners, values):
    corners = np.array(corners, dtype=float)
    drawn = rasterise(corners, np.array(values, dtype=float), np.ones(corners.shape[:2]), 40, 30)
    return np.where(drawn == 0, np.nan, drawn >> LIGHT_BITS)


def test_triangles_that_reach_beyond_the_picture_leave_no_gap_and_give_a_linear_field_back():
    a, b, c, d = (-7.3, -5.1, 0), (52.2, -3.4, 0), (47.9, 41.5, 0), (-9.6, 36.7, 0)
    corners = np.array([[a, b, c], [c, d, a]])
    found = values_of(corners, 50_000 + corners @ (1000, -700, 0))
    rows, columns = np.mgrid[:30, :40] + 0.5
    assert found == pytest.approx(50_000 + 1000 * columns - 700 * rows, abs=60)


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_triangles_that_cross_the_nearer_shows_at_each_pixel(order):
    rising, level = [(0, 0, -1), (40, 0, 1), (0, 60, -1)], [(0, 0, 0), (40, 0, 0), (0, 60, 0)]
    found = values_of([rising, level][::order], [[7] * 3, [9] * 3][::order])
    assert (found[:20, :20] == 9).all() and (found[:20, 20:26] == 7).all()
    assert np.isnan(found[29, 25:]).all()
