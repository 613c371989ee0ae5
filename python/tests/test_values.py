"""What goes in, and what comes out. The data are simulated."""

import copy
import dataclasses
import datetime as dt
import inspect
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline

import fzs

X = np.array([0, 1, 2.5, 4, 7])
XY = np.c_[X, np.sin(X)]
GRID = np.array([[(i, j, i * j) for j in range(4)] for i in range(5)])


@pytest.mark.parametrize(
    "same",
    [
        np.asfortranarray(XY),
        np.repeat(XY, 2, axis=0)[::2],
        XY.astype(">f8"),
        XY.astype(object),
        XY.tolist(),
        list(XY),
        zip(*XY.T),
        pd.DataFrame({"y": XY[:, 1], "x": X}),
        np.rec.fromarrays(XY.T, names="x,y"),
    ],
)
def test_points_in_any_form(same):
    assert np.allclose(fzs.interpolate(same, params="x").height(X / 2), CubicSpline(*XY.T)(X / 2))


def test_a_row_is_a_point_or_a_list_as_the_operation_needs():
    assert fzs.translate(XY, np.array([1, 2]))[0] == (1, 2)
    assert fzs.bezier(GRID[:2, :2], weights=np.ones((2, 2))).at(1, 1) == (1, 1, 1)
    assert fzs.bezier(XY[:3], weights=(1, 2, 1)).weights == [1, 2, 1]


def test_the_axes_of_a_view():
    spread = fzs.fuzzy(GRID - 1, GRID, GRID + 2)
    assert np.array_equal(np.asarray(spread), np.stack([GRID - 1, GRID, GRID + 2], axis=2))
    assert np.asarray(spread[1][2]).shape == (3, 3)
    assert np.asarray(spread.z).shape == (5, 4, 3)
    assert np.asarray(fzs.fuzzy(1, 2, 4)).tolist() == [1, 2, 4]
    assert np.array_equal(np.asarray(fzs.intuitionistic(XY, 0.5, X / 20)), XY)


def test_a_view_is_no_copy_and_outlives_its_name():
    points = fzs.Value(XY)
    view = np.asarray(points)
    assert np.shares_memory(view, np.asarray(points))
    del points
    assert np.array_equal(view, XY) and not view.flags.writeable


def test_a_literal_names_the_item_at_fault():
    with pytest.raises(fzs.Error, match="in item 1.*must ascend"):
        fzs.fuzzy([0, 5], [1, 2], [3, 3])
    with pytest.raises(fzs.Error, match="not equally long"):
        fzs.fuzzy([0], [1, 2], 3)


def test_missing_numbers_are_refused():
    for bad in [np.ma.masked_greater(X, 5), [1, float("inf")], np.array(["NaT"], "datetime64[s]")]:
        with pytest.raises(fzs.Error, match="NaN"):
            fzs.mean(bad)
    for bad in [None, 1j, {1, 2}, np.zeros((2, 2, 5))]:
        with pytest.raises(TypeError):
            fzs.mean([bad])


def test_a_list_that_holds_itself():
    endless = []
    endless.append(endless)
    with pytest.raises(RecursionError):
        fzs.len(endless)


def test_operators():
    a = fzs.fuzzy(1, 2, 4)
    assert list(np.asarray(10 - a)) == [6, 8, 9]
    assert list(np.asarray(a**2)) == [1, 4, 16]
    assert np.float64(2) * a == a + a == Fraction(2) * a
    assert abs(-a) == a and a != "a"
    assert fzs.near(round(a / 3, 2), fzs.fuzzy(0.33, 0.67, 1.33))
    assert f"{a:.1f}" == "fuzzy(1.0, 2.0, 4.0)"
    with pytest.raises(TypeError, match="crisp"):
        float(a)


def test_numpy_does_not_mix_tracks():
    numbers = fzs.fuzzy([0, 2], [1, 3], [5, 7])
    assert np.mean(numbers) == fzs.fuzzy(1, 2, 6)
    assert np.sin(fzs.fuzzy(0, 1, 3)).right == 1
    assert np.array([1, 2]) * numbers == [numbers[0], 2 * numbers[1]]
    with pytest.raises(TypeError, match="uncertain"):
        np.std(numbers)
    assert np.array_equal(np.max(fzs.Value(XY), axis=0), XY.max(axis=0))
    assert np.array_equal(fzs.Value(XY) - XY[1], XY - XY[1])


def test_lists_are_sequences():
    numbers = fzs.range(5)
    assert (list(numbers[::-2]), numbers[-1], len(numbers[1:3]), 3 in numbers) == (
        [4, 2, 0],
        4,
        2,
        True,
    )
    with pytest.raises(IndexError):
        numbers[5]


def test_records():
    @dataclasses.dataclass
    class Row:
        length: float

    rows = fzs.Value([{"length": 2, "a b": "x"}, Row(3)])
    assert (rows[0].length, rows[0]["a b"], list(rows.length)) == (2, "x", [2, 3])
    assert rows[1].to_dict() == {"length": 3}
    assert not hasattr(rows[1], "depth")


def test_dates():
    zoned = dt.datetime(2026, 3, 1, 14, 30, tzinfo=dt.timezone(dt.timedelta(hours=2)))
    assert fzs.Value([zoned])[0] == dt.datetime(2026, 3, 1, 12, 30)
    frame = pd.DataFrame({"level": [1, 2, 5.0]}, index=pd.date_range("2026-01-01", periods=3))
    curve = fzs.interpolate(frame, params="x")
    assert curve.height(dt.date(2026, 1, 3)) == curve.height(np.datetime64("2026-01-03")) == 5
    assert list(curve.data.to_pandas().x) == list(frame.index)


def test_a_frame_means_what_its_file_would(tmp_path):
    frame = pd.DataFrame(
        {"name": list("abcd"), "lat": [45, 45.01, 45, 45.02], "lon": [9, 9, 9.01, 9.02]}
    ).assign(depth_ft=[10, 20, np.nan, 5])
    frame.to_csv(tmp_path / "a.csv", index=False)
    assert fzs.load_survey(frame) == fzs.load_survey(tmp_path / "a.csv")
    assert fzs.load_survey(frame).z[0] == pytest.approx(-3.048)
    assert list(fzs.sort(frame, by=lambda row: -row.lat).name)[:2] == ["d", "b"]


@pytest.mark.parametrize(
    "points",
    [
        fzs.type2(*(XY + k for k in range(5))),
        fzs.pythagorean(XY, 0.6, X / 10),
        fzs.fuzzy(GRID - 1, GRID, GRID + 1),
    ],
)
def test_points_come_back_from_a_frame_and_a_pickle(points):
    assert fzs.load(points.to_pandas()) == points
    assert pickle.loads(pickle.dumps(points)) == points == copy.deepcopy(points)


def test_records_make_a_frame():
    rows = [
        {"at": (1, 2), "v": fzs.fuzzy(1, 2, 4), "note": ""},
        {"at": (3, 4), "v": 7, "note": "a"},
    ]
    frame = fzs.Value(rows).to_pandas()
    assert frame[["at_y", "v_left", "v", "v_right"]].values.tolist() == [[2, 1, 2, 4], [4, 7, 7, 7]]
    assert frame.note.isna().tolist() == [True, False]


def test_scipy_gets_the_same_spline():
    for curve in [fzs.interpolate(XY, closed=True, degree=2), fzs.bspline(XY).split(0.3)[1]]:
        t = np.linspace(*curve.domain, 7)
        assert np.allclose(curve.to_scipy()(t), curve.at(t))
    surface = fzs.bspline(GRID, degree=(3, 2))
    assert np.allclose(surface.to_scipy()([0.2, 0.7]), surface.at(0.2, 0.7))
    for other in [fzs.circle(1), fzs.bezier(fzs.fuzzy(XY - 1, XY, XY + 1))]:
        with pytest.raises(fzs.Error, match="SciPy"):
            other.to_scipy()


def test_operations_describe_themselves():
    assert str(inspect.signature(fzs.cut)) == "(value, /, alpha, *, beta=None, gamma=None)"
    assert "alpha" in inspect.signature(fzs.fuzzy(1, 2, 3).cut).parameters
    assert "α-cut" in fzs.cut.__doc__
    assert "range" not in fzs.__all__ and "bezier" in fzs.__all__


def test_numpy_does_not_mix_the_tracks_in_a_list():
    a = fzs.fuzzy(1, 2, 4)
    for mixing in [np.sum, np.mean, np.std, np.median, lambda _: np.ma.array([1.0, 2, 3]) * a]:
        with pytest.raises(TypeError, match="tracks"):
            mixing([a, a])


def test_a_row_beside_points_is_never_taken_the_other_way_than_numpy_takes_it():
    points = fzs.plus_minus(np.array([[0, 0], [1, 2]]), (0, 0.5))
    with pytest.raises(fzs.Error, match="coordinates"):
        np.array([10, 20]) * points
    assert (points[1] + np.array([10, 20])).crisp == (11, 22)
    assert list(fzs.Value([1, 2, 2]) == 2) == list(fzs.Value([1, 2, 2]) != 1) == [False, True, True]


def test_a_number_that_also_labels_a_column():
    frame = pd.DataFrame([[1, 10, 100], [2, 20, 200]])
    assert fzs.load(frame, x="1", y="2") == [(10, 100), (20, 200)]
    with pytest.raises(fzs.Error, match="could mean"):
        fzs.load(frame, x=1, y=2)


def test_an_index_is_a_coordinate_only_where_it_must_be():
    frame = pd.DataFrame({"a": [0, 3], "b": [0, 4]}, index=pd.Index([10, 22], name="id"))
    assert fzs.length(frame) == 5
    assert fzs.load(frame, x="id", y="b") == fzs.load(frame[["b"]]) == [(10, 0), (22, 4)]
    months = pd.DataFrame({"a": [1, 2]}, index=pd.period_range("2026-01", periods=2, freq="M"))
    assert fzs.interpolate(months, params="x").height(dt.date(2026, 2, 1)) == 2


def test_text_in_a_frame_is_judged_as_in_a_file():
    frame = pd.DataFrame(
        {"name": ["a", "b", "Total"], "x": [1.5, 2, 3.5], "y": ["4,5", "1", "5,5"]}
    )
    with pytest.warns(fzs.Warning):
        assert fzs.load(frame, x="x", y="y", decimal=",") == [(1.5, 4.5), (2, 1)]
    with pytest.raises(fzs.Error, match="1O"):
        fzs.load(pd.DataFrame({"x": [1, 2, 3], "y": ["7", "1O", "8"]}), x="x", y="y")
    unused = pd.DataFrame({"x": [1, 2], "y": [3, 4], "bin": pd.cut([1, 2], 2)})
    assert fzs.load(unused, x="x", y="y") == [(1, 3), (2, 4)]


def test_scipy_does_not_continue_a_spline():
    assert np.isnan(fzs.interpolate(XY, closed=True).to_scipy()(1.5)).all()
