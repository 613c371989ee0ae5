"""Writes the tables beside this file from the EPSG dataset, as pyproj ships it.

python src/geo/epsg/extract.py
"""

import math
import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import pyproj

HERE = Path(__file__).parent
# These lie within a metre or two of WGS 84, which comes first.
MODERN = (4326, 4258, 4269, 4283, 4674, 4167, 4612, 6668, 7844, 4617, 4737)
COORDINATE_FRAME = (9607, 9636, 1032)
METHODS = (9603, 9606, 1031, 1033, *COORDINATE_FRAME)
ARC_SECOND = math.radians(1 / 3600)
RADIUS = 6_371_000
# In metres. A smaller shift is within the doubt about WGS 84 itself.
NEGLIGIBLE = 2.5
SUPERSEDED = """select superseded_code from supersession where same_source_target_crs
    and superseded_auth_name = 'EPSG' and replacement_table_name = 'helmert_transformation'"""
ALIASES = """select alt_name from alias_name where table_name = 'geodetic_datum'
    and auth_name = 'EPSG' and source = 'ESRI' and code = ?"""


@dataclass(frozen=True)
class Area:
    west: float
    south: float
    east: float
    north: float

    def width(self) -> float:
        return (self.east - self.west) % 360 or 360

    def size(self) -> float:
        return self.width() * (self.north - self.south)

    def middle(self) -> tuple[float, float]:
        return self.west + self.width() / 2, (self.south + self.north) / 2

    def holds(self, longitude: float, latitude: float) -> bool:
        return (
            longitude - self.west
        ) % 360 <= self.width() and self.south <= latitude <= self.north

    def share_in(self, other: "Area") -> float:
        steps = [(k + 0.5) / 7 for k in range(7)]
        height = self.north - self.south
        places = [
            (self.west + a * self.width(), self.south + b * height) for a in steps for b in steps
        ]
        return sum(other.holds(*place) for place in places) / len(places)


@dataclass(frozen=True)
class Shift:
    area: Area
    accuracy: float
    is_direct: bool
    # As PROJ's +towgs84: metres, arc seconds of the position vector, and parts per million.
    terms: tuple[float, ...]


def turned(rotation: list[float], scale: float, point: list[float]) -> list[float]:
    """How far a small rotation and a change of scale move a point."""
    (a, b, c), (x, y, z) = rotation, point
    return [scale * x - c * y + b * z, c * x + scale * y - a * z, a * y - b * x + scale * z]


def on_globe(longitude: float, latitude: float) -> list[float]:
    lon, lat = math.radians(longitude), math.radians(latitude)
    across = RADIUS * math.cos(lat)
    return [across * math.cos(lon), across * math.sin(lon), RADIUS * math.sin(lat)]


def shifts_by_datum(database: sqlite3.Connection) -> dict[int, list[Shift]]:
    units = dict(
        database.execute("select code, conv_factor from unit_of_measure where auth_name = 'EPSG'")
    )
    found: dict[int, list[Shift]] = defaultdict(list)
    superseded = {code for (code,) in database.execute(SUPERSEDED)}
    for row in rows(database, "helmert_transformation"):
        if row["deprecated"] or row["code"] in superseded:
            continue
        if row["method_code"] not in METHODS or row["target_crs_code"] not in MODERN:
            continue
        sign = -1 if row["method_code"] in COORDINATE_FRAME else 1
        rotation = [
            sign * (row[f"r{axis}"] or 0) * units.get(row["rotation_uom_code"], 0) for axis in "xyz"
        ]
        scale = (row["scale_difference"] or 0) * units.get(row["scale_difference_uom_code"], 0)
        pivot = turned(rotation, scale, [row[f"p{axis}"] or 0 for axis in "xyz"])
        move = [
            row[f"t{axis}"] * units[row["translation_uom_code"]] - p
            for axis, p in zip("xyz", pivot, strict=True)
        ]

        area = area_of(row)
        rest = turned(rotation, scale, on_globe(*area.middle()))
        is_negligible = math.hypot(*(a + b for a, b in zip(move, rest, strict=True))) < NEGLIGIBLE
        terms = [*move, *(angle / ARC_SECOND for angle in rotation), scale * 1e6]
        kept = (0.0,) * 3 if is_negligible else tuple(terms if any(terms[3:]) else move)
        found[row["source_crs_code"]].append(
            Shift(area, row["accuracy"] or 0, row["target_crs_code"] == MODERN[0], kept)
        )
    return found


def rows(database: sqlite3.Connection, table: str) -> list[sqlite3.Row]:
    """Those of EPSG, each with its area of use."""
    return database.execute(
        f"""select t.*, west_lon, south_lat, east_lon, north_lat from {table} t
        join usage u on u.object_table_name = '{table}' and u.object_auth_name = 'EPSG'
            and u.object_code = t.code
        join extent e on e.auth_name = u.extent_auth_name and e.code = u.extent_code
        where t.auth_name = 'EPSG' and west_lon is not null group by t.code order by t.code"""
    ).fetchall()


def area_of(row: sqlite3.Row) -> Area:
    return Area(row["west_lon"], row["south_lat"], row["east_lon"], row["north_lat"])


def best(shifts: list[Shift], area: Area) -> str:
    """The accuracy and terms of the most accurate shift among those that cover most of the area."""

    def merit(shift: Shift) -> tuple[bool, bool, float, float, float]:
        share = min(area.share_in(shift.area), 0.7)
        return (
            shift.area.holds(*area.middle()),
            shift.is_direct,
            share,
            -shift.accuracy,
            shift.area.size(),
        )

    if not shifts:
        return ""
    shift = max(shifts, key=merit)
    is_local = shift.area.holds(*area.middle()) or not any(shift.terms)
    accuracy = shift.accuracy if is_local else max(shift.accuracy, 25)
    return f"{accuracy:g} " + ",".join(f"{term + 0:.9g}" for term in shift.terms)


def write(name: str, heading: str, lines: Iterable[str]) -> None:
    (HERE / name).write_text(
        f"# {heading}\n" + "".join(f"{line}\n" for line in lines), encoding="utf-8"
    )


def main() -> None:
    database = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
    database.row_factory = sqlite3.Row
    shifts = shifts_by_datum(database)
    geographic = [row for row in rows(database, "geodetic_crs") if row["type"] == "geographic 2D"]
    systems = [(row, row["code"]) for row in geographic]
    systems += [(row, row["geodetic_crs_code"]) for row in rows(database, "projected_crs")]

    distinct = {"": 0}
    lines = []
    for row, datum in sorted(systems, key=lambda system: system[0]["code"]):
        area = area_of(row)
        shift = distinct.setdefault(best(shifts[datum], area), len(distinct))
        box = (
            math.floor(area.west),
            math.floor(area.south),
            math.ceil(area.east),
            math.ceil(area.north),
        )
        lines.append(" ".join(map(str, (row["code"], datum, shift, *box))))
    write(
        "systems.txt",
        "system, its geographic system, its shift or 0, west, south, east, north",
        lines,
    )
    write(
        "shifts.txt",
        "shift, its accuracy in metres, +towgs84",
        (f"{n} {text}" for text, n in distinct.items() if n),
    )

    names: dict[str, int] = {}
    for row in sorted(geographic, key=lambda row: row["deprecated"]):
        for (name,) in database.execute(ALIASES, (row["datum_code"],)):
            names.setdefault(name, row["code"])
    write(
        "datums.txt",
        "ESRI's name of a datum, its geographic system",
        (f"{name} {code}" for name, code in names.items()),
    )

    vertical = database.execute(
        """select v.code, conv_factor, orientation from vertical_crs v
        join axis a on a.coordinate_system_auth_name = v.coordinate_system_auth_name
            and a.coordinate_system_code = v.coordinate_system_code
        join unit_of_measure u on u.auth_name = a.uom_auth_name and u.code = a.uom_code
        where v.auth_name = 'EPSG' order by v.code"""
    )
    write(
        "heights.txt",
        "vertical system, metres in its unit, direction",
        (f"{code} {metres:.12g} {way}" for code, metres, way in vertical),
    )


if __name__ == "__main__":
    main()
