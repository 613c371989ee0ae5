"""DXF as ezdxf reads it, and STEP as Open CASCADE does."""

import re
from typing import Any

import numpy as np
from ezdxf.filemanagement import readfile
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from support import HOSTILE, LAKE, SOLIDS, Case, Floats

ARC = "let c = bezier [(1, 0), (1, 1), (0, 1)] weights=[1, sqrt(0.5), 1]\n"
TYPE2_TRACKS = ["left_outer", "left_inner", "crisp", "right_inner", "right_outer"]
CURVES = [
    "let c = interpolate [(t, sin(t), type2(-2, -1, 0, 0.5, 3) + t * t) for t in range(7)]\n",
    "let c = bspline [(cos(t), sin(t), type2(-2, -1, 0, 1, 2) + t) for t in range(6)]"
    " closed=true\n",
    "let c = nurbs [(t, t % 2, t % 3) for t in range(5)]"
    " weights=[1, type2(0.2, 0.5, 1, 2, 5), 1, 3, 1]"
    " knots=[2, 2, 2, 2, fuzzy(2.5, 3, 4), 5, 5, 5, 5]\n",
]
STATIONS = np.linspace(0, 1, 21)


class Dxf(Case):
    def entities(self, code: str) -> list[Any]:
        self.fzs(code + " |> save 'a.dxf'")
        drawing = readfile(self.path("a.dxf"))
        audit = drawing.audit()
        self.assertEqual([entry.message for entry in audit.errors + audit.fixes], [])
        return list(drawing.modelspace())

    def sampled(self, spline: Any) -> Floats:
        curve = spline.construction_tool()
        return np.array([curve.point(t * curve.max_t).xyz for t in STATIONS])

    def test_a_quarter_circle_stays_a_circle(self) -> None:
        (arc,) = self.entities(ARC + "c")
        self.close(np.linalg.norm(self.sampled(arc), axis=1), 1, 1e-14)

    def test_every_track_is_a_spline_on_its_own_layer(self) -> None:
        for code in CURVES:
            splines = self.entities(code + "c")
            self.assertEqual([spline.dxf.layer for spline in splines], TYPE2_TRACKS)
            for spline in splines:
                self.close(
                    self.sampled(spline).ravel(),
                    self.numbers(f"{code}print c.{spline.dxf.layer} |> sample 21"),
                )

    def test_an_approximation_keeps_to_the_tolerance_it_states(self) -> None:
        code = "let c = sugeno [(0, 0), (1, 2), (2, 0), (4, 3)]\n"
        stated = re.search(r"about\s+([\d.e-]+\d)", self.fzs(code + "c |> save 'a.dxf'").stderr)
        assert stated is not None
        found = self.sampled(self.entities(code + "c")[0])[:, :2]
        self.close(found.ravel(), self.numbers(code + "print c |> sample 21"), float(stated[1]))

    def test_contours_of_a_bowl_are_circles_at_their_height(self) -> None:
        bowl = "[[(x, y, (x * x + y * y) +/- 0.5) for y in range(-3, 4)] for x in range(-3, 4)]"
        lines = self.entities(bowl + " |> interpolate params='x' |> contours [1, 4]")
        self.assertEqual(len(lines), 6)
        for line in lines:
            shift = {"left": -0.5, "crisp": 0, "right": 0.5}[line.dxf.layer]
            self.assertTrue(line.closed)
            self.close(
                np.linalg.norm(line.get_points("xy"), axis=1),
                np.sqrt(line.dxf.elevation - shift),
                2e-3,
            )


class Step(Case):
    def parts(self, code: str, options: str = "") -> dict[str, Any]:
        """Each product's shape, by name."""
        self.fzs(f"{code} |> save 'a.step' {options}")
        reader, self.document = (
            STEPCAFControl_Reader(),
            TDocStd_Document(TCollection_ExtendedString("XCAF")),
        )
        self.assertEqual(reader.ReadFile(self.path("a.step")), IFSelect_RetDone)
        self.assertTrue(reader.Transfer(self.document))
        labels, parts = (
            TDF_ChildIterator(XCAFDoc_DocumentTool.ShapesLabel_s(self.document.Main())),
            {},
        )
        while labels.More():
            name = TDataStd_Name()
            if XCAFDoc_ShapeTool.IsFree_s(labels.Value()) and labels.Value().FindAttribute(
                name.GetID_s(), name
            ):
                parts[name.Get().ToExtString()] = XCAFDoc_ShapeTool.GetShape_s(labels.Value())
            labels.Next()
        return parts

    def along(self, shape: Any) -> Floats:
        curve = BRepAdaptor_Curve(TopoDS.Edge(TopExp_Explorer(shape, TopAbs_EDGE).Current()))
        return np.array(
            [
                curve.Value(t).Coord()
                for t in np.linspace(curve.FirstParameter(), curve.LastParameter(), 21)
            ]
        )

    def across(self, shape: Any) -> Floats:
        face = BRepAdaptor_Surface(TopoDS.Face(TopExp_Explorer(shape, TopAbs_FACE).Current()))
        us = np.linspace(face.FirstUParameter(), face.LastUParameter(), 5)
        vs = np.linspace(face.FirstVParameter(), face.LastVParameter(), 7)
        return np.array([face.Value(u, v).Coord() for u in us for v in vs])

    def test_a_quarter_circle_stays_a_circle_whatever_its_title(self) -> None:
        arc = self.parts(ARC + "c", f'title="{HOSTILE}"')["crisp"]
        self.close(np.linalg.norm(self.along(arc), axis=1), 1, 1e-14)

    def test_every_track_is_a_named_curve(self) -> None:
        for code in CURVES:
            parts = self.parts(code + "c")
            self.assertEqual(list(parts), TYPE2_TRACKS)
            for track, shape in parts.items():
                self.close(
                    self.along(shape).ravel(), self.numbers(f"{code}print c.{track} |> sample 21")
                )

    def test_a_rational_surface_is_a_quarter_cylinder(self) -> None:
        net = "[[(p.x, p.y, z) for z in [0, 3]] for p in [(2, 0), (2, 2), (0, 2)]]"
        cylinder = self.parts(f"bezier {net} weights=[[w, w] for w in [1, sqrt(0.5), 1]]")["crisp"]
        self.close(np.linalg.norm(self.across(cylinder)[:, :2], axis=1), 2, 1e-13)
        measures = GProp_GProps()
        BRepGProp.SurfaceProperties_s(cylinder, measures, 1e-10)
        self.close(measures.Mass(), 3 * np.pi, 1e-7)

    def test_a_closed_surface_is_a_valid_solid_of_the_same_area_and_volume(self) -> None:
        for code in SOLIDS:
            with self.subTest(code=code):
                solid = self.parts(code)["crisp"]
                self.assertEqual(solid.ShapeType(), TopAbs_SOLID)
                self.assertTrue(BRepCheck_Analyzer(solid).IsValid())

                area, volume = GProp_GProps(), GProp_GProps()
                BRepGProp.SurfaceProperties_s(solid, area, 1e-10)
                BRepGProp.VolumeProperties_s(solid, volume, 1e-10)
                ours = self.numbers(f"let s = {code}\nprint surface_area(s), enclosed(s)")
                # Open CASCADE's sum for an area can be off in the fifth digit.
                self.close(area.Mass() / ours[0], 1, 1e-4)
                self.close(volume.Mass() / ours[1], 1, 1e-6)

    def test_a_projected_survey_is_in_metres(self) -> None:
        parts = self.parts(LAKE + "lake")
        self.assertEqual(list(parts), ["left", "crisp", "right"])
        for track, shape in parts.items():
            # Open CASCADE works in millimetres.
            self.close(
                self.across(shape).ravel() / 1000,
                self.numbers(f"{LAKE}print lake.{track} |> sample 5 7"),
                1e-6,
            )
