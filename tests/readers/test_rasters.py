"""ESRI grids, and our projection, as GDAL and PROJ see them."""

import numpy as np
import rasterio
from rasterio.warp import transform

from support import LAKE, Case


class Rasters(Case):
    def test_cells_lie_where_the_surface_has_their_height(self) -> None:
        plane = "[[(x, y, (2 * x - y * y) +/- 1) for y in range(20, 24)] for x in range(10, 15)]"
        self.fzs(plane + " |> interpolate params='x' |> save 'a.asc' cell=0.5")
        for track, shift in [("left", -1), ("crisp", 0), ("right", 1)]:
            with rasterio.open(self.path(f"a_{track}.asc"), DATATYPE="Float64") as raster:
                self.assertEqual(
                    (raster.shape, raster.crs, tuple(raster.bounds)),
                    ((6, 8), None, (10, 20, 14, 23)),
                )
                x, y = np.array(raster.xy(*np.indices(raster.shape).reshape(2, -1)))
                self.close(raster.read(1).ravel(), 2 * x - y * y + shift)

    def test_a_survey_has_its_zone_and_no_values_off_the_lake(self) -> None:
        x, y, z, area = self.numbers(
            LAKE + "lake |> save 'a.asc' cell=2\n"
            "let p = mean(lake.data)\n"
            "print p.x, p.y, lake.crisp |> height p.x p.y, lake.crisp |> area level=99"
        )
        with rasterio.open(self.path("a_crisp.asc")) as raster:
            heights = raster.read(1, masked=True)
            self.assertIn(raster.crs.to_epsg(), range(32601, 32661))
            self.close(heights[raster.index(x, y)], z, 0.2)
            self.assertTrue(heights.mask[0, 0])
            self.close(4 * heights.count() / area, 1, 0.01)

    def test_projection_and_prj_agree_with_proj_in_both_hemispheres(self) -> None:
        for lon, lat, code in [(-93.7, 49.7, 32615), (174.76, -36.88, 32760)]:
            found = self.numbers(
                f"let P = project [({lon} + i / 99, {lat} + j / 99, i * j)"
                " for i in range(3) for j in range(3)]\n"
                "print P[0]; P |> fit_surface |> defuzz |> save 'a.asc'"
            )
            with rasterio.open(self.path("a.asc")) as raster:
                self.assertEqual(raster.crs.to_epsg(), code)
                self.close(
                    found[:2], np.ravel(transform("EPSG:4326", raster.crs, [lon], [lat])), 1e-4
                )
