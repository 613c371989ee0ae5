"""OBJ and STL as trimesh reads them."""

import re
from typing import Any

import numpy as np
import trimesh

from support import LAKE, SOLIDS, Case

# The unit sphere, with a seam and two poles: a half circle turned about z.
SPHERE = """
let r = sqrt(0.5)
let ring = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
let half = [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1)]
fn weight(i) = if i % 2 == 0 { 1 } else { r }
let W = [[weight(i) * weight(j) for j in range(5)] for i in range(9)]
let U = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
let G = [[(p.x * q.x, p.y * q.x, q.y) for q in half] for p in ring]
let s = nurbs G degree=2 weights=W knots_u=U knots_v=[0, 0, 0, 1, 1, 2, 2, 2]
"""
# The lake over its whole rectangle, with no ground to be cut to.
SHEET = LAKE + "let lake = lake |> sample 6 9 |> interpolate params='uniform'\n"


class Meshes(Case):
    def read(self, name: str, merge: bool) -> Any:
        return trimesh.load(
            self.path(name), process=merge, split_objects=True, group_material=False
        )

    def test_a_sphere_is_round_closed_and_faces_outward(self) -> None:
        for name in ["a.obj", "a.stl"]:
            self.assertEqual(self.fzs(f"{SPHERE}s |> save '{name}'").stderr, "")
            head = (self.folder / name).read_bytes()[:80].decode()
            stated = re.search(r"(?:about|accurate to) ([\d.e-]+\d)", head)
            assert stated is not None
            # STL has no shared vertices, so only there may the reader merge them.
            mesh = self.read(name, merge=name == "a.stl")
            self.close(np.linalg.norm(mesh.vertices, axis=1), 1, 1e-7)
            self.close(np.linalg.norm(mesh.triangles_center, axis=1), 1, float(stated[1]))
            self.assertTrue(mesh.is_watertight and mesh.is_winding_consistent)
            self.assertEqual(mesh.euler_number, 2)
            self.assertGreater(mesh.area_faces.min(), 0)
            self.close(mesh.volume, 4 * np.pi / 3, 4 * np.pi * float(stated[1]))

    def test_a_mesh_keeps_to_the_tolerance_asked(self) -> None:
        self.assertEqual(self.fzs(f"{SPHERE}s |> save 'a.obj' tolerance=0.002").stderr, "")
        mesh = self.read("a.obj", merge=False)
        edges = mesh.vertices[mesh.edges_unique].mean(axis=1)
        errors = 1 - np.linalg.norm(np.vstack([edges, mesh.triangles_center]), axis=1)
        self.assertTrue(0.0004 < errors.max() <= 0.002, errors.max())

    def test_solids_are_watertight_and_keep_their_volume(self) -> None:
        for code in SOLIDS:
            for name in ["a.obj", "a.stl"]:
                with self.subTest(code=code, name=name):
                    (volume,) = self.numbers(f"print {code} |> save '{name}' |> enclosed")
                    mesh = self.read(name, merge=name == "a.stl")
                    self.assertTrue(mesh.is_watertight and mesh.is_winding_consistent)
                    self.close(mesh.volume / volume, 1, 0.01)

    def test_tracks_are_named_objects(self) -> None:
        self.fzs(SHEET + "lake |> save 'a.obj' samples=(6, 9)")
        objects = self.read("a.obj", merge=False).geometry
        self.assertEqual(sorted(objects), ["crisp", "left", "right"])
        for track, mesh in objects.items():
            self.close(
                mesh.vertices.ravel(), self.numbers(f"{SHEET}print lake.{track} |> sample 6 9")
            )
            self.assertGreater(mesh.face_normals[:, 2].min(), 0)

    def test_stl_keeps_utm_coordinates_by_stating_an_origin(self) -> None:
        self.assertIn("relative to", self.fzs(SHEET + "lake |> save 'a.stl' samples=(6, 9)").stderr)
        origin = np.array((self.folder / "a_left.stl").read_bytes()[:80].split()[3:6], dtype=float)
        found = self.read("a_left.stl", merge=True).vertices + origin
        expected = self.numbers(SHEET + "print lake.left |> sample 6 9").reshape(-1, 3)
        self.close(found[np.lexsort(found.T[1::-1])], expected, 1e-4)

    def test_a_survey_is_cut_to_its_ground(self) -> None:
        self.fzs(LAKE + "lake.crisp |> save 'a.obj' samples=(120, 120)")
        mesh = trimesh.load_mesh(self.path("a.obj"), process=False)
        footprint = mesh.area_faces @ mesh.face_normals[:, 2]
        self.close(footprint / self.numbers(LAKE + "print lake.ground |> area"), 1, 0.02)
