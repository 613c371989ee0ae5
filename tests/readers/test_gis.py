"""GeoTIFF and GeoJSON as GDAL sees them, and other programs' files as fzs sees them."""

import json
from pathlib import Path
from typing import Any

import laspy
import numpy as np
import rasterio
import shapefile
from rasterio.crs import CRS
from rasterio.features import is_valid_geom, rasterize
from rasterio.transform import Affine
from rasterio.warp import transform, transform_geom

from support import LAKE, Case, Floats

ROWS, COLUMNS = 37, 41
HEIGHTS = np.arange(ROWS * COLUMNS).reshape(ROWS, COLUMNS) % 100 + 1
NORTH_UP = Affine(2, 0, 500_000, 0, -3, 5_000_000)
TILED = {"tiled": True, "blockxsize": 16, "blockysize": 16}
US_FOOT = 1200 / 3937


def in_order(points: Floats) -> Floats:
    return points[np.lexsort((points[:, 1], points[:, 0]))]


class Writing(Case):
    def geometries(self, name: str) -> list[Any]:
        features = json.loads(Path(self.path(name)).read_text(encoding="utf-8"))["features"]
        self.assertTrue(all(is_valid_geom(feature["geometry"]) for feature in features))
        return [feature["geometry"] for feature in features]

    def test_a_geotiff_has_a_band_for_each_track(self) -> None:
        plane = "[[(x, y, (2 * x - y * y) +/- 1) for y in range(20, 24)] for x in range(10, 15)]"
        self.fzs(plane + " |> interpolate params='x' |> save 'a.tif' cell=0.5 crs=32733")
        with rasterio.open(self.path("a.tif")) as raster:
            self.assertEqual(raster.descriptions, ("left", "crisp", "right"))
            self.assertEqual(raster.crs.to_epsg(), 32733)
            x, y = np.array(raster.xy(*np.indices(raster.shape).reshape(2, -1)))
            for band, shift in [(1, -1), (2, 0), (3, 1)]:
                self.close(raster.read(band).ravel(), 2 * x - y * y + shift)

    def test_a_geotiff_has_no_values_off_the_lake(self) -> None:
        (area,) = self.numbers(LAKE + "print lake.crisp |> save 'a.tif' cell=2 |> area level=99")
        with rasterio.open(self.path("a.tif")) as raster:
            self.close(4 * raster.read(1, masked=True).count() / area, 1, 0.01)

    def test_geojson_points_are_in_degrees(self) -> None:
        self.fzs("[(500100, 5000000, -2)] |> save 'a.geojson' crs=32733")
        lon, lat = np.ravel(transform("EPSG:32733", "EPSG:4326", [500100], [5000000]))
        self.close(self.geometries("a.geojson")[0]["coordinates"], [lon, lat, -2], 1e-8)

    def test_a_geojson_region_keeps_its_hole(self) -> None:
        self.fzs(
            "let corners = [(-1, -1), (1, -1), (1, 1), (-1, 1)]\n"
            "fn square(r) = [(5e5, 5e6) + r * p for p in corners]\n"
            "region [square(10), square(50)] |> save 'a.geojson' crs=32633"
        )
        shapes = transform_geom("EPSG:4326", "EPSG:32633", self.geometries("a.geojson"))
        cells = rasterize(shapes, (200, 200), transform=Affine(1, 0, 499_900, 0, -1, 5_000_100))
        self.assertEqual(cells.sum(), 100**2 - 20**2)

    def test_geojson_contours_lie_at_their_level(self) -> None:
        self.fzs(
            "bezier [[(5e5 + x, 5e6 + y, x) for y in [0, 99]] for x in [0, 99]]"
            " |> contours 30 |> save 'a.geojson' crs=32633"
        )
        (line,) = transform_geom("EPSG:4326", "EPSG:32633", self.geometries("a.geojson"))
        self.close(np.array(line["coordinates"])[..., 0], 500_030, 1e-3)


class Reading(Case):
    def points(self, code: str) -> Floats:
        self.fzs(code + " |> save 'read.csv'")
        return in_order(np.loadtxt(self.path("read.csv"), delimiter=",", skiprows=1)[:, -3:])

    def check_geotiff(self, dtype: str, count: int = 1, **options: Any) -> None:
        heights = HEIGHTS.copy()
        heights[:16, :16] = 0
        size = {"width": COLUMNS, "height": ROWS, "count": count, "dtype": dtype}
        options = {"transform": NORTH_UP, "crs": "EPSG:32633", "nodata": 0} | options
        with rasterio.open(self.path("a.tif"), "w", **size, **options) as raster:
            raster.scales, raster.offsets = [0.5] * count, [-7] * count
            raster.write(np.array([heights + band for band in range(count)], dtype=dtype))
            x, y = raster.xy(*np.nonzero(heights))
        expected = np.column_stack([x, y, 0.5 * heights[heights != 0] - 7])
        self.close(self.points("load 'a.tif'"), in_order(expected))

    def test_geotiffs_of_every_type(self) -> None:
        for dtype in ["uint8", "int8", "int16", "uint16", "int32", "float32", "float64"]:
            with self.subTest(dtype):
                self.check_geotiff(dtype)

    def test_geotiffs_of_every_layout(self) -> None:
        layouts: list[dict[str, Any]] = [
            TILED,
            {"compress": "lzw", "predictor": 2},
            {"compress": "deflate", "predictor": 3, **TILED},
            {"compress": "packbits"},
            {"compress": "lzw", **TILED},
            {"sparse_ok": True, **TILED},
            {"bigtiff": "yes"},
            {"endianness": "big"},
            {"count": 3, "interleave": "pixel"},
            {"count": 3, "interleave": "band"},
            {"count": 2, "interleave": "band", "compress": "lzw", **TILED},
            {"count": 2, "compress": "deflate", "predictor": 3},
            {"transform": Affine(2, 0, 500_000, 0, 3, 5_000_000)},
        ]
        for layout in layouts:
            with self.subTest(layout):
                self.check_geotiff("float32", **layout)

    def test_a_vertical_system_in_feet_gives_the_unit(self) -> None:
        self.check_geotiff("float32", crs="EPSG:26918+6360")
        feet = self.points("load 'a.tif'")[:, 2]
        self.close(self.points("load_survey 'a.tif'")[:, 2], feet * US_FOOT)

    def test_an_unknown_system_is_announced_until_it_is_named(self) -> None:
        self.check_geotiff("float32", crs="+proj=sinu +lon_0=10 +ellps=GRS80")
        self.assertIn("does not know", self.fzs("load 'a.tif'").stderr)
        self.assertNotIn("does not know", self.fzs("load 'a.tif' crs=25832").stderr)

    def test_cells_under_a_mask_are_missing(self) -> None:
        shown = np.indices(HEIGHTS.shape).sum(axis=0) % 3 > 0
        for is_inside, is_big in [(True, "no"), (True, "yes"), (False, "no")]:
            self.check_geotiff("float32", bigtiff=is_big)
            with (
                rasterio.Env(GDAL_TIFF_INTERNAL_MASK=is_inside),
                rasterio.open(self.path("a.tif"), "r+") as raster,
            ):
                cells = raster.read(1, masked=True)[shown].compressed()
                expected = np.sort(cells * raster.scales[0] + raster.offsets[0])
                raster.write_mask(shown)
            self.assertEqual(Path(self.path("a.tif.msk")).exists(), not is_inside)
            self.close(np.sort(self.points("load 'a.tif'")[:, 2]), expected)

    def write_prj(self, code: int) -> None:
        wkt = CRS.from_epsg(code).to_wkt(version="WKT1_ESRI")
        Path(self.path("a.prj")).write_text(wkt, encoding="utf-8")

    def test_a_shapefile_in_feet_comes_out_in_metres(self) -> None:
        feet = np.array([[984_250, 200_000, -10], [984_350, 200_100, -20]])
        with shapefile.Writer(self.path("a.shp")) as writer:
            writer.field("id", "N")
            for number, point in enumerate(feet):
                writer.pointz(*point)
                writer.record(number)
        self.write_prj(2263)
        x, y = transform("EPSG:2263", "EPSG:32118", feet[:, 0], feet[:, 1])
        expected = np.column_stack([x, y, feet[:, 2] * US_FOOT])
        self.close(self.points("load_survey 'a.shp'"), expected, 1e-3)

    def test_a_shapefile_keeps_its_hole(self) -> None:
        corners = np.array([[-1, -1], [-1, 1], [1, 1], [1, -1], [-1, -1]])
        rings = [(size * corners + [984_250, 200_000]).tolist() for size in [50, 10]]
        with shapefile.Writer(self.path("a.shp")) as writer:
            writer.field("id", "N")
            writer.poly([rings[0], rings[1][::-1]])
            writer.record(1)
        self.write_prj(2263)
        self.close(self.numbers("print load 'a.shp' |> area"), 9600 * US_FOOT**2, 1e-3)

    def test_las_of_every_version(self) -> None:
        points = np.array([[500_000.25, 5_000_000.5, -2.75], [500_010, 5_000_020, 3]])
        for version, point_format in [("1.2", 0), ("1.2", 3), ("1.3", 5), ("1.4", 6), ("1.4", 10)]:
            with self.subTest(point_format):
                cloud = laspy.create(point_format=point_format, file_version=version)
                cloud.header.offsets = np.array([500_000, 5_000_000, 0])
                cloud.x, cloud.y, cloud.z = points.T
                cloud.write(self.path("a.las"))
                self.close(self.points("load 'a.las'"), points)
