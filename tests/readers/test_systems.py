"""Files that GDAL, laspy and ezdxf write, and what their numbers mean. The data are simulated."""

import gzip
import subprocess
import zipfile

import fiona
import laspy
import numpy as np
import rasterio
from ezdxf.filemanagement import new
from rasterio.transform import from_origin
from rasterio.warp import transform

from support import FZS, Case, Floats

US_FOOT = 1200 / 3937
CELLS = np.arange(12, dtype="float32").reshape(3, 4) + 1


class Systems(Case):
    def survey(self, name: str) -> Floats:
        return self.numbers(f"for p in load_survey('{name}') {{ print p }}").reshape(-1, 3)

    def refusal(self, code: str) -> str:
        run = subprocess.run([FZS, "-e", code], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode, 1)
        return run.stderr

    def raster(self, name: str, crs: str, **options: str) -> None:
        place = from_origin(500000, 4500000, 10, 10)
        shape = {"width": 4, "height": 3, "count": 1, "dtype": "float32"}
        with rasterio.open(
            self.path(name), "w", crs=crs, transform=place, **shape, **options
        ) as out:
            out.write(CELLS, 1)

    def layer(self, name: str, heights: list[float]) -> None:
        schema = {"geometry": "3D Point", "properties": {"note": "str"}}
        with fiona.open(
            self.path("a.gpkg"), "w", layer=name, schema=schema, crs="EPSG:25832"
        ) as out:
            for k, z in enumerate(heights):
                point = {"type": "Point", "coordinates": (500000 + k, 5600000, z)}
                out.write({"geometry": point, "properties": {"note": "é"}})

    def test_zstd_and_a_depth_system(self) -> None:
        self.raster("a.tif", "EPSG:26918+5866", compress="zstd")
        self.close(np.sort(self.survey("a.tif")[:, 2]), -CELLS.ravel()[::-1])

    def test_a_world_file_and_an_aux_xml(self) -> None:
        self.raster("a.tif", "EPSG:32618", profile="baseline", tfw="yes")
        self.close(self.survey("a.tif")[0], [500005, 4499975, 9])
        (self.folder / "a.tif.aux.xml").unlink()
        self.close(self.survey("a.tif")[0], [500005, 4499975, 9])

    def test_saving_removes_stale_side_files(self) -> None:
        stale = [self.folder / "a.tif.ovr", self.folder / "a.tif.aux.xml"]
        for file in stale:
            file.write_text("old")
        self.fzs("[(0, 0, 1), (9, 0, 2), (0, 9, 3)] |> triangulate |> save 'a.tif' cell=1")
        self.assertFalse(any(file.exists() for file in stale))

    def test_a_system_given_key_by_key(self) -> None:
        own = (
            "+proj=lcc +lat_0=44 +lon_0=-93 +lat_1=45 +lat_2=46 +x_0=9000 +datum=NAD83 +units=us-ft"
        )
        self.raster("a.tif", own)
        x, y = 500005, 4499975
        found = self.numbers("print (load 'a.tif' |> project crs=4326)[0][0]")
        self.close(found[:2], np.ravel(transform(own, "EPSG:4326", [x], [y])), 2e-5)

    def test_geopackage_layers(self) -> None:
        self.layer("bed", [-1, -2, -3])
        self.close(self.survey("a.gpkg"), [[500000 + k, 5600000, -1 - k] for k in range(3)])
        self.layer("banks", [4, 5])
        self.assertIn("layer=", self.refusal("load 'a.gpkg'"))
        self.close(self.numbers("print (load 'a.gpkg' layer='banks').z"), [4, 5])

    def test_laz_in_old_and_new_formats(self) -> None:
        points = np.round(np.random.default_rng(0).uniform(1, 99, (300, 3)), 2)
        for point_format, version in [(1, "1.2"), (6, "1.4")]:
            cloud = laspy.create(point_format=point_format, file_version=version)
            cloud.x, cloud.y, cloud.z = points.T
            cloud.classification = np.r_[np.full(299, 2), 7]
            cloud.write(self.path("a.laz"))
            self.close(self.survey("a.laz"), points[:299])
            whole = (self.folder / "a.laz").read_bytes()
            (self.folder / "cut.laz").write_bytes(whole[: len(whole) * 2 // 3])
            self.assertIn("damaged", self.refusal("load 'cut.laz'"))

    def test_a_drawing_in_feet_as_gdal_reads_it(self) -> None:
        drawing = new(units=2)
        model = drawing.modelspace()
        model.add_point((1, 2, 3))
        model.add_polyline3d([(4, 5, 6), (7, 8, 9)])
        model.add_lwpolyline([(1, 1), (2, 5)], dxfattribs={"elevation": 7, "extrusion": (0, 0, -1)})
        drawing.saveas(self.path("a.dxf"))
        with fiona.open(self.path("a.dxf")) as layer:
            theirs = np.vstack([feature.geometry.coordinates for feature in layer])
        self.close(self.survey("a.dxf"), 0.3048 * theirs)

    def test_packed_files_keep_their_prj(self) -> None:
        table = b"x,y,elevation\n500000,4500000,100\n500010,4500000,200\n"
        prj = "Projection UTM\nZone 15\nDatum NAD83\nZunits FEET\nUnits METERS\n"
        (self.folder / "a.csv.gz").write_bytes(gzip.compress(table))
        (self.folder / "a.prj").write_text(prj)
        with zipfile.ZipFile(self.path("b.zip"), "w") as archive:
            for name, content in [
                ("in/a.csv", table),
                ("in/a.prj", prj.encode()),
                ("b.csv", table),
            ]:
                archive.writestr(name, content)
        for name in ["a.csv.gz", "b.zip/in/a.csv"]:
            self.close(self.survey(name)[:, 2], [100 * US_FOOT, 200 * US_FOOT])
        self.assertIn("b.zip/in/a.csv", self.refusal("load 'b.zip'"))

    def test_a_file_that_unpacks_too_far_is_refused(self) -> None:
        (self.folder / "a.gz").write_bytes(gzip.compress(b"0" * 50_000_000))
        self.assertIn("200 times", self.refusal("load 'a.gz'"))
