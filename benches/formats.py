"""What a point costs to read in each format, at several sizes."""

import gzip
import sqlite3
import struct
import zipfile
from collections.abc import Callable, Iterator
from functools import reduce
from operator import xor
from pathlib import Path

from measure import MIB, fastest, fzs, python_peer, table

SIZES = [100_000, 1_000_000, 10_000_000]
# At the greatest size these would be files of about a gigabyte.
WORDY = ["geojson", "gpx", "nmea"]


def soundings(count: int) -> Iterator[tuple[float, float, float]]:
    """Longitude, latitude and depth."""
    return ((9 + i % 1000 / 1e5, 45 + i // 1000 / 1e5, 1 + i % 97 / 10) for i in range(count))


def saved(path: Path, count: int) -> None:
    fzs("", f"[(i % 1000, floor(i / 1000), i % 97) for i in range({count})] |> save '{path}'")


def raster(path: Path, count: int) -> None:
    rows = f"[[(i, j, (i + j) % 97) for j in range({count // 1000})] for i in range(1000)]"
    fzs("", f"{rows} |> save '{path}'")


def gpx(path: Path, count: int) -> None:
    points = (
        f'<trkpt lat="{y:.5f}" lon="{x:.5f}"><extensions><depth>{z}</depth></extensions></trkpt>\n'
        for x, y, z in soundings(count)
    )
    path.write_text(f"<gpx><trk><trkseg>{''.join(points)}</trkseg></trk></gpx>", encoding="ascii")


def nmea(path: Path, count: int) -> None:
    with path.open("w", encoding="ascii") as log:
        for x, y, z in soundings(count):
            fix = f"GPGLL,45{y % 1 * 60:07.4f},N,009{x % 1 * 60:07.4f},E,120000,A"
            for body in [fix, f"SDDPT,{z:.1f},0.0"]:
                log.write(f"${body}*{reduce(xor, body.encode()):02X}\n")


def las(path: Path, count: int) -> None:
    header = struct.pack(
        "<4s20x2B68xHIIBHI20x6d48x", b"LASF", 1, 2, 227, 227, 0, 0, 20, count, 1, 1, 1, 0, 0, 0
    )
    points = (struct.pack("<3i8x", i % 1000, i // 1000, i % 97) for i in range(count))
    with path.open("wb") as file:
        file.write(header)
        file.writelines(points)


def laz(path: Path, count: int) -> None:
    las(path.with_suffix(".las"), count)
    python_peer("compress", path)


def zipped(path: Path, count: int) -> None:
    las(path.with_suffix(".las"), count)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.write(path.with_suffix(".las"))


def gzipped(path: Path, count: int) -> None:
    with gzip.open(path, "wt", compresslevel=1) as file:
        file.writelines(f"{x:.5f},{y:.5f},{z:.1f}\n" for x, y, z in soundings(count))


def drawing(path: Path, count: int) -> None:
    with path.open("w", encoding="ascii") as file:
        file.write("0\nSECTION\n2\nENTITIES\n")
        file.writelines(
            f"0\nPOINT\n10\n{i % 1000}\n20\n{i // 1000}\n30\n{i % 97}\n" for i in range(count)
        )
        file.write("0\nENDSEC\n0\nEOF\n")


def geopackage(path: Path, count: int) -> None:
    point_z = 1001
    head = b"GP\0\1" + struct.pack("<iBi", 4326, 1, point_z)
    path.unlink(missing_ok=True)
    with sqlite3.connect(path) as database:
        database.executescript("""
            create table gpkg_spatial_ref_sys
                (srs_id, organization, organization_coordsys_id, definition);
            create table gpkg_geometry_columns (table_name, column_name, srs_id);
            create table bed (geom);
            insert into gpkg_spatial_ref_sys values (4326, 'EPSG', 4326, '');
            insert into gpkg_geometry_columns values ('bed', 'geom', 4326);""")
        points = ([head + struct.pack("<3d", *point)] for point in soundings(count))
        database.executemany("insert into bed values (?)", points)


def shapefile(path: Path, count: int) -> None:
    point_z = 11
    header = struct.pack(">i20xi", 9994, 50 + 22 * count) + struct.pack("<2i64x", 1000, point_z)
    records = (
        struct.pack(">2i", number, 18) + struct.pack("<i3d8x", point_z, *point)
        for number, point in enumerate(soundings(count), 1)
    )
    with path.open("wb") as file:
        file.write(header)
        file.writelines(records)


WRITERS: dict[str, Callable[[Path, int], None]] = {
    "asc": raster,
    "csv.gz": gzipped,
    "dxf": drawing,
    "geojson": saved,
    "gpkg": geopackage,
    "gpx": gpx,
    "las": las,
    "laz": laz,
    "nmea": nmea,
    "shp": shapefile,
    "tif": raster,
    "zip": zipped,
}


def rows(only: str) -> Iterator[list[str]]:
    for extension, write in WRITERS.items():
        name = f"`load` .{extension}"
        if only not in name:
            continue

        path = Path(f"points.{extension}")
        times = []
        for size in SIZES[:-1] if extension in WORDY else SIZES:
            write(path, size)
            run = fastest(fzs("", f"load '{path}'") for _ in range(3))
            times.append(f"{run.seconds / size * 1e9:,.0f}")
        path.unlink()
        yield [name, *times, *[""] * (len(SIZES) - len(times)), f"{run.peak / MIB:.0f}"]


def report(only: str) -> None:
    table(["job", *(f"ns a point, of {size:,}" for size in SIZES), "MiB"], rows(only))
