# Generated from src/ops/ by `FZS_UPDATE=1 cargo test`.
from typing import Any, Literal

from ._types import Data, Function, Number, Text

def fuzzy(left: Number | Data, crisp: Number | Data, right: Number | Data) -> Any:
    """A type-1 fuzzy number or point. A number must ascend; a point's tracks may lie in any direction."""
def type2(*tracks: Any, **named: Any) -> Any:
    """A type-2 fuzzy number or point: each side has an outer and an inner track."""
def intuitionistic(point: Data, mu: Number | Data, nu: Number | Data, pi: Number | Data | None = ...) -> Any:
    """A point with grades of membership μ and non-membership ν, where μ + ν ≤ 1."""
def trapezoid(left: Number | Data, core_left: Number | Data, core_right: Number | Data, right: Number | Data) -> Any:
    """A trapezoidal fuzzy number or point, all of whose core is fully plausible. `.crisp` is the middle of the core."""
def interval(low: Number | Data, high: Number | Data) -> Any:
    """A trapezoid that is all core, so that no cut narrows it."""
def neutrosophic(point: Data, t: Number | Data, i: Number | Data, f: Number | Data) -> Any:
    """A point with independent grades of truth, indeterminacy and falsity, each from 0 to 1."""
def pythagorean(point: Data, mu: Number | Data, nu: Number | Data, pi: Number | Data | None = ...) -> Any:
    """A point with grades of membership μ and non-membership ν, where μ² + ν² ≤ 1."""
def picture(point: Data, mu: Number | Data, eta: Number | Data, nu: Number | Data, pi: Number | Data | None = ...) -> Any:
    """A point with grades of membership μ, neutrality η and non-membership ν, where μ + η + ν ≤ 1. `.pi` is the rest, the degree of refusal."""
def spherical(point: Data, mu: Number | Data, eta: Number | Data, nu: Number | Data, pi: Number | Data | None = ...) -> Any:
    """A point with grades of membership μ, neutrality η and non-membership ν, where μ² + η² + ν² ≤ 1. `.pi` is the degree of refusal."""
def fermatean(point: Data, mu: Number | Data, nu: Number | Data, pi: Number | Data | None = ...) -> Any:
    """A point with grades of membership μ and non-membership ν, where μ³ + ν³ ≤ 1."""
def cut(value: Number | Data, /, alpha: Number, *, beta: Number | None = ..., gamma: Number | None = ...) -> Any:
    """The α-cut: each track moves the share α of the way to the crisp one, or to its end of the core. Of graded points, it keeps those with μ ≥ α and ν ≤ β; of such a curve, it lists the pieces where that holds."""
def reduce(value: Number | Data, /, *, method: Literal["mean", "karnik_mendel"] | None = ...) -> Any:
    """Type-2 to type-1: the mean of the left tracks, and of the right. Other kinds pass unchanged."""
def defuzz(value: Number | Data, /, *, method: Literal["mean", "centroid", "bisector", "expected", "maximum", "nie_tan"] | None = ...) -> Any:
    """The mean of the tracks. Type-2 is reduced first; a graded value gives its position."""
def grade(number: Number | Data, /, x: Number | Data) -> Any:
    """The membership of x in a fuzzy number; for type-2, a list from the lower membership to the upper. In a fuzzy point it is the least of the coordinates' own."""
def union(points: Data, /, other: Data) -> Any:
    """The places of either set of graded points, with the greater membership and the lesser non-membership."""
def intersection(points: Data, /, other: Data) -> Any:
    """The places of both sets of graded points, with the lesser membership and the greater non-membership."""
def includes(points: Data, /, other: Data) -> Any:
    """Whether each of the other points is in the set with at least its membership and at most its non-membership."""
def possibility(a: Number | Data, b: Number | Data, *, strict: bool | None = ...) -> Any:
    """How possible it is that a ≥ b, from 0 to 1, after Dubois and Prade."""
def necessity(a: Number | Data, b: Number | Data, *, strict: bool | None = ...) -> Any:
    """How certain it is that a ≥ b, from 0 to 1, after Dubois and Prade."""
def envelope(value: Number | Data, /) -> Any:
    """The worst case. Every number with a spread that points or a shape were made from runs over its own cut, and each later question gives its whole range."""
def confidence(value: Number | Data, /, share: Number) -> Any:
    """The likely case. The same numbers are independent, each with its membership function as its density, and each later question gives the interval that holds a share of the results. A number gives its own interval."""
def tracks(value: Number | Data, /) -> Any:
    """The papers' reading: each later question is put to each track. That is so without it too, but then a result warns if it hides most of the envelope."""
def extend(f: Function, *arguments: Any, coverage: Number | None = ...) -> Any:
    """The range of a function as every uncertain number in its arguments runs over each of its cuts. An argument that the function uses twice counts once. It is exact where the function is monotone in each; otherwise it is a search, which can miss a narrow spike."""
def sensitivity(f: Function, *arguments: Any) -> Any:
    """The uncertainty budget: a record for each uncertain number, the greatest `.effect` first. That is the width of the function's range when the number alone varies. `.argument`, `.item` and `.coordinate` count from 0, and `.name` says the same in words. `plot` draws it as bars."""
def bezier(points: Data, /, *, weights: Data | None = ...) -> Any:
    """The Bézier curve of a list of control points, or the tensor-product surface of a grid."""
def bspline(points: Data, /, *, degree: Number | Data | None = ..., knots: Data | None = ..., knots_u: Data | None = ..., knots_v: Data | None = ..., weights: Data | None = ..., closed: Literal["u", "v"] | bool | None = ...) -> Any:
    """The B-spline curve or surface of these control points."""
def nurbs(points: Data, /, *, weights: Data | None = ..., degree: Number | Data | None = ..., knots: Data | None = ..., knots_u: Data | None = ..., knots_v: Data | None = ..., closed: Literal["u", "v"] | bool | None = ...) -> Any:
    """`bspline` with weights, which must be given."""
def interpolate(points: Data, /, *, degree: Number | Data | None = ..., params: Literal["chord", "centripetal", "uniform", "x"] | Data | None = ..., knots: Literal["data", "average"] | Data | None = ..., knots_u: Data | None = ..., knots_v: Data | None = ..., weights: Data | None = ..., closed: Literal["u", "v"] | bool | None = ..., start_tangent: Number | Data | None = ..., end_tangent: Number | Data | None = ..., tangents: Data | None = ..., ends: Literal["not_a_knot", "natural"] | None = ..., monotone: bool | None = ...) -> Any:
    """The curve or surface through these points, track by track. It remembers its data, so `cut`, `reduce` and `defuzz` give the shape through the treated points. Consecutive equal points merge."""
def blend(points: Data, /, basis: Function | Data) -> Any:
    """The curve of a list of control points, or the tensor-product surface of a grid, on a basis of your own."""
def basis(shape: Data, /, t: Number | None = ..., v: Number | None = ..., *, u: Number | None = ...) -> Any:
    """The weight of each of a shape's `.control` points in its point at t, or at u and v. Without t, the function of t that gives them, which `plot` draws."""
def fit(points: Data, /, *, degree: Number | Data | None = ..., params: Literal["chord", "centripetal", "uniform", "x"] | Data | None = ..., knots: Data | None = ..., knots_u: Data | None = ..., knots_v: Data | None = ..., count: Number | Data | None = ..., tolerance: Number | None = ..., smooth: Number | None = ..., errors: Literal["spread"] | Data | None = ..., robust: bool | None = ..., coverage: Number | None = ..., closed: Literal["u", "v"] | bool | None = ..., monotone: bool | None = ..., limits: Data | None = ..., period: Number | None = ..., correlated: bool | None = ...) -> Any:
    """The least-squares curve of a list, or surface of a grid; the ends are not pinned. Without `knots`, `count` or `tolerance`, the data choose the smoothness. A curve has `.noise`, `.freedom` and `.smooth`, and `confidence` asks about the true one."""
def at(shape: Data, /, t: Number | Data | None = ..., v: Number | None = ..., *, u: Number | None = ...) -> Any:
    """The point of a curve at t, or of a surface at u and v; the degree of an equality at x and y."""
def sample(shape: Data, /, n: Number, m: Number | None = ..., *, by: Literal["parameter", "length"] | None = ...) -> Any:
    """Exactly n points of a curve, or a grid of n × m of a surface, both ends included."""
def derivative(shape: Data, /, t: Number | Data | None = ..., v: Number | None = ..., *, u: Number | None = ..., order: Number | None = ..., du: Number | None = ..., dv: Number | None = ...) -> Any:
    """The derivative by the parameter. A graded shape gives that of its position."""
def normal(shape: Data, /, t: Number | None = ..., v: Number | None = ..., *, u: Number | None = ...) -> Any:
    """The unit vector to the left of a 2D curve, or along Sᵤ × Sᵥ of a surface. At a smooth pole it is the limit."""
def casteljau(shape: Data, /, t: Number | None = ..., v: Number | None = ..., *, u: Number | None = ...) -> Any:
    """The levels of de Casteljau's algorithm, from the control points down to the one point. On a surface it starts from each row's point at v. On a B-spline it is de Boor's, from the control points that act there."""
def curvature(curve: Data, /, t: Number) -> Any:
    """The curvature at t."""
def length(curve: Data, /) -> Any:
    """The length of a curve, or of the polyline through points."""
def bounds(shape: Data, /) -> Any:
    """[low corner, high corner] of the box around a shape or points."""
def closest(shape: Data, /, point: Data) -> Any:
    """The crisp track's nearest point, with the fields `.param`, `.point` and `.distance`."""
def deviation(points: Data, /, other: Data) -> Any:
    """Compares two crisp lists or grids: `.each`, `.mean`, `.max` and `.rms` of the distances, and `.relative`, the mean of (this − other) / other in the last coordinate. `plot` charts it point by point."""
def height(shape: Data, /, x: Number | Data, y: Number | Data | None = ..., *, extrapolate: bool | None = ...) -> Any:
    """The y of a 2D curve at x, or the z of a surface at x and y, where there is only one."""
def integral(curve: Data, /, a: Number, b: Number) -> Any:
    """The signed area under y(x) from a to b."""
def crossings(curve: Data, /, level: Number) -> Any:
    """Every x at which the crisp track of a 2D curve meets a level, ascending. A stretch along the level gives its two ends. `inverse` gives their spreads too."""
def inverse(curve: Data, /, y: Number | Data, *, extrapolate: bool | None = ...) -> Any:
    """Each x at which a 2D curve has a height, ascending, with its spread. On tracks or a band, that spans the x where the band holds the height. It warns of a crossing that only some of the curves have."""
def peaks(curve: Data, /) -> Any:
    """The inner maxima of y on a 2D curve, as points by ascending x. It warns of a peak that only some of the curves have."""
def troughs(curve: Data, /) -> Any:
    """The inner minima, as `peaks` gives the maxima."""
def elevate(shape: Data, /) -> Any:
    """The same shape with one degree more; a surface gains one in both directions."""
def insert_knot(shape: Data, /, t: Number | None = ..., *, u: Number | None = ..., v: Number | None = ...) -> Any:
    """The same shape with one knot more."""
def split(shape: Data, /, t: Number | None = ..., *, u: Number | None = ..., v: Number | None = ...) -> Any:
    """The two pieces before and after a parameter. They keep their parameters."""
def iso(surface: Data, /, *, u: Number | None = ..., v: Number | None = ...) -> Any:
    """The curve of a surface on which u, or v, is constant."""
def boundary(surface: Data, /) -> Any:
    """The four edge curves: at u first, u last, v first and v last."""
def translate(shape: Data, /, offset: Data) -> Any:
    """Moves points or a shape. A 3D offset lifts 2D points out of the plane z = 0."""
def scale(shape: Data, /, factor: Number | Data) -> Any:
    """Scales points or a shape about the origin."""
def rotate(shape: Data, /, degrees: Number, *, axis: Literal["z", "x", "y"] | Data | None = ...) -> Any:
    """Turns points or a shape about an axis through the origin, anticlockwise as seen from its tip."""
def mirror(shape: Data, /, axis: Literal["x", "y", "z"] | Data) -> Any:
    """Negates a coordinate of points or a shape. A surface also has its u reversed, so that its normals keep pointing outward."""
def affine(shape: Data, /, matrix: Data, offset: Data | None = ...) -> Any:
    """matrix · point + offset. Each track of the points goes through its own track of the matrix and the offset."""
def circle(radius: Number | Data, *, centre: Data | None = ...) -> Any:
    """An exact circle, anticlockwise from the x axis as t goes from 0 to 1."""
def arc(radius: Number | Data, start: Number, end: Number, *, centre: Data | None = ...) -> Any:
    """An exact part of a circle. It runs clockwise if the end is below the start."""
def extrude(profile: Data, /, vector: Number | Data) -> Any:
    """The surface that a curve makes as it slides along a vector, with u along the curve. A 2D curve lies in the plane z = 0."""
def revolve(profile: Data, /, degrees: Number | None = ..., *, axis: Literal["z", "x", "y"] | Data | None = ..., through: Data | None = ...) -> Any:
    """The surface that a curve makes as it turns, with u along the curve. About z, a 2D curve gives radius and height."""
def loft(sections: Data, /, *, degree: Number | None = ...) -> Any:
    """The surface through curves of any degrees and knots, with u along them and v across. The first or the last may be a point."""
def sweep(profile: Data, /, path: Data, *, turn: bool | None = ..., tolerance: Number | None = ...) -> Any:
    """The surface that a curve makes as it is carried along a path without twisting, with u along the curve. A 2D profile is set across the path, with its y upward; a 3D one starts where it is."""
def reverse(value: Data, /, *, along: Literal["u", "v"] | None = ...) -> Any:
    """A list from last to first, or a shape that runs the other way over its domain."""
def join(*pieces: Any, tolerance: Number | None = ...) -> Any:
    """One curve or surface from pieces that meet end to end. Each continues the domain of the one before."""
def cap(shape: Data, /) -> Any:
    """Closes a curve with a straight line, or a tube with a lid at each open end."""
def simplify(shape: Data, /, *, tolerance: Number | None = ...) -> Any:
    """The shape without the knots that it does not need. At no parameter does a track move by more than the tolerance."""
def offset(curve: Data, /, distance: Number | Data, *, tolerance: Number | None = ...) -> Any:
    """The curve at a distance from a plane curve: outward from a closed one, and to the left of an open one. Outer corners are rounded, and loops cut off."""
def surface_area(surface: Data, /) -> Any:
    """The area of a surface itself. A survey counts over its ground."""
def enclosed(shape: Data, /, *, level: Number | Data | None = ...) -> Any:
    """The area in a closed plane curve or a polygon, or the volume in a closed surface."""
def centroid(shape: Data, /, *, hollow: bool | None = ..., level: Number | Data | None = ...) -> Any:
    """The centre of what a closed shape or a polygon encloses. An open shape gives that of its own length or area, with a note."""
def moments(shape: Data, /) -> Any:
    """The second moments of the area in a closed plane curve or a polygon, about its centroid: `.xx` is ∫ y² dA, `.yy` is ∫ x² dA, and `.xy` is ∫ xy dA."""
def intersect(a: Data, /, b: Data) -> Any:
    """Where the crisp track of a curve meets that of a curve or a surface: records with `.point`, `.param_a` and `.param_b`. A tangency counts once. A shared stretch has `.overlap`, and runs on to `.end_a` and `.end_b`."""
def equality(generator: Literal["gaussian", "lukasiewicz", "product", "yager", "schweizer", "aczel"] | Function | None = ..., *, k: Number | None = ..., width: Number | None = ..., distance: Literal["linear", "arctan"] | Function | None = ..., scale: Literal["identity", "nodes"] | Function | None = ...) -> Any:
    """The indistinguishability operator E(x, y) = t⁻¹(F(|f(x) − f(y)| / width)). `at x y` gives its degree, and `plot` draws it with its fuzzy numbers and its t-norm."""
def meet(*equalities: Any) -> Any:
    """The infimum of equalities."""
def sugeno(points: Data, /, *, equality: Data | None = ..., form: Literal["parametric", "function"] | None = ..., params: Literal["uniform", "chord", "centripetal"] | Data | None = ...) -> Any:
    """The Takagi-Sugeno shape: the mean of the points, weighted by closeness to their nodes."""
def project(points: Data, /, *, zone: Number | Text | None = ..., crs: Number | None = ...) -> Any:
    """Moves points or a region to UTM metres on WGS 84, or to another system. Without a system of their own, x and y are taken for longitude and latitude. Heights pass unchanged."""
def region(rings: Data, /) -> Any:
    """Polygons with holes, from one ring of points or a list of rings. A ring inside another is a hole, whichever way each runs. `.rings` gives them back."""
def bin(points: Data, /, n: Number, m: Number) -> Any:
    """Scattered points as an n × m grid over their bounding box: cell centres with z = fuzzy(min, median, max). An empty cell takes the nearest full one, with a warning."""
def fit_surface(points: Data, /, *, coverage: Number | None = ..., cells: Number | Data | None = ..., smooth: Number | None = ..., extent: Data | None = ..., shore: Data | None = ..., level: Number | None = ..., limits: Data | None = ..., walls: Data | None = ..., within: Data | None = ..., along: Data | None = ..., noise: Number | None = ..., robust: bool | None = ...) -> Any:
    """A bicubic height field z(x, y) from scattered points, with a band that holds a share of unseen points. The band follows the local scatter, widens away from the data, and adds the points' own spread. Blunders go to `.rejected`, groups get `.offsets`, and `.ground` is the region that the survey covers."""
def triangulate(points: Data, /, *, breaklines: Data | None = ..., within: Data | None = ...) -> Any:
    """The exact surface through scattered 3D points of any kind, flat on Delaunay's triangles. Its tracks are a true range. It ends at the outermost points."""
def validate(shape: Data, /, points: Data) -> Any:
    """A y(x) curve or a height field against points: `.rms` and `.max` of the misses, the `.coverage` and mean `.width` of the band, the `.count` of points compared, and those `.outside` the shape."""
def volume(surface: Data, /, level: Number | Text | Data | None = ..., *, within: Data | None = ..., above: bool | None = ..., coverage: Number | None = ...) -> Any:
    """The volume between a level and the surface below it."""
def area(surface: Data, /, level: Number | Text | Data | None = ..., *, within: Data | None = ..., above: bool | None = ..., coverage: Number | None = ...) -> Any:
    """The map area where the surface lies below a level. Of a region, its area in square metres."""
def contours(surface: Data, /, levels: Number | Data) -> Any:
    """For each level, its `.level` and a list of lines for each track, under the track's name. A line is a list of 3D points; a closed one repeats its first. `plot` and `save` take the result."""
def load(file: Text | Data, *, crs: Number | None = ..., x: Number | Text | None = ..., y: Number | Text | None = ..., z: Number | Text | None = ..., error: Number | Text | None = ..., low: Number | Text | None = ..., high: Number | Text | None = ..., inner_low: Number | Text | None = ..., inner_high: Number | Text | None = ..., mu: Number | Text | None = ..., nu: Number | Text | None = ..., core_low: Number | Text | None = ..., core_high: Number | Text | None = ..., middle_low: Number | Text | None = ..., middle_high: Number | Text | None = ..., truth: Number | Text | None = ..., indeterminacy: Number | Text | None = ..., falsity: Number | Text | None = ..., eta: Number | Text | None = ..., kind: Literal["crisp", "fuzzy", "type2", "intuitionistic", "trapezoid", "type2_seven", "neutrosophic", "pythagorean", "picture", "spherical", "fermatean"] | None = ..., where: Function | None = ..., sheet: Number | Text | None = ..., surface: Number | Text | None = ..., layer: Number | Text | None = ..., separator: Text | None = ..., decimal: Literal[".", ","] | None = ..., dates: Literal["dmy", "mdy"] | None = ..., missing: Number | None = ...) -> Any:
    """Reads a file as it stands: points from a table, workbook, shapefile, GeoPackage, GeoJSON, DXF, raster, LAS, LAZ, GPX or NMEA, even in a .zip or .gz; a region from polygons; a surface from LandXML; any saved value from .json. Columns go by name or by number from 1; unnamed, by the usual headers or in order."""
def load_survey(file: Text | Data, *, depth: Number | Text | None = ..., unit: Literal["m", "cm", "ft", "usft", "fathom", "mm", "dm", "inch", "yd", "km"] | None = ..., xy_unit: Literal["m", "cm", "ft", "usft", "fathom", "mm", "dm", "inch", "yd", "km"] | None = ..., crs: Number | None = ..., group: Number | Text | None = ..., x: Number | Text | None = ..., y: Number | Text | None = ..., z: Number | Text | None = ..., error: Number | Text | None = ..., low: Number | Text | None = ..., high: Number | Text | None = ..., inner_low: Number | Text | None = ..., inner_high: Number | Text | None = ..., mu: Number | Text | None = ..., nu: Number | Text | None = ..., core_low: Number | Text | None = ..., core_high: Number | Text | None = ..., middle_low: Number | Text | None = ..., middle_high: Number | Text | None = ..., truth: Number | Text | None = ..., indeterminacy: Number | Text | None = ..., falsity: Number | Text | None = ..., eta: Number | Text | None = ..., kind: Literal["crisp", "fuzzy", "type2", "intuitionistic", "trapezoid", "type2_seven", "neutrosophic", "pythagorean", "picture", "spherical", "fermatean"] | None = ..., where: Function | None = ..., sheet: Number | Text | None = ..., surface: Number | Text | None = ..., layer: Number | Text | None = ..., separator: Text | None = ..., decimal: Literal[".", ","] | None = ..., dates: Literal["dmy", "mdy"] | None = ..., missing: Number | None = ...) -> Any:
    """Reads soundings, heights or contours as 3D points in metres, z upward, ready for `fit_surface`. Degrees are projected, units converted, and depths made negative. A note says what it assumed."""
def read(file: Text | Data, *, where: Function | None = ..., sheet: Number | Text | None = ..., surface: Number | Text | None = ..., layer: Number | Text | None = ..., separator: Text | None = ..., decimal: Literal[".", ","] | None = ..., dates: Literal["dmy", "mdy"] | None = ..., missing: Number | None = ...) -> Any:
    """A file's rows as records, with a field for each column. Text stays text, a date becomes days since 1970, and an empty cell is \"\"."""
def files(wildcard: Text) -> Any:
    """The names of the files that match a wildcard, in order, ready for `load`."""
def save(value: Number | Data, /, file: Text, *, samples: Number | Data | None = ..., tolerance: Number | None = ..., cell: Number | None = ..., units: Literal["mm", "m"] | None = ..., title: Text | None = ..., decimals: Number | Data | None = ..., label: Text | None = ..., headers: Data | None = ..., rows: Data | None = ..., latex: bool | None = ..., wide: bool | None = ..., zone: Number | Text | None = ..., crs: Number | None = ...) -> Any:
    """Writes a file, by extension: .csv and .tex tables; lossless .json; .obj and .stl meshes; .dxf and .step splines; .asc and .tif rasters; .geojson; .xml as LandXML. Tracks become layers, objects, bands or files with the track's name. It returns its subject."""
def plot(subject: Number | Function | Data, /, file: Text | None = ..., *, title: Text | None = ..., labels: Text | Data | None = ..., xlabel: Text | None = ..., ylabel: Text | None = ..., zlabel: Text | None = ..., xlim: Data | None = ..., ylim: Data | None = ..., zlim: Data | None = ..., log: Literal["x", "y", "xy"] | None = ..., legend: Literal["below", "above", "right", "upper left", "upper right", "lower left", "lower right"] | bool | None = ..., colours: Text | Data | None = ..., styles: Text | Data | None = ..., widths: Number | Data | None = ..., font_size: Number | None = ..., point_labels: Text | bool | Data | None = ..., cuts: Number | bool | Data | None = ..., levels: Data | None = ..., share: bool | None = ..., layout: Data | None = ..., size: Data | None = ..., dpi: Number | None = ..., control: bool | None = ..., data: bool | None = ..., equal: bool | None = ..., grade: Literal["membership", "nonmembership", "uncertainty", "truth", "indeterminacy", "falsity", "neutrality"] | None = ..., view: Literal["3d", "map"] | None = ..., azimuth: Number | None = ..., elevation: Number | None = ...) -> Any:
    """Draws points, a shape, a function, a fuzzy number, an equality, a `histogram`, a deviation or a `sensitivity`, or a list of them, overlaid or in panels. It returns its subject."""
def len(list: Text | Data, /) -> Any:
    """The number of items in a list, of rows in a grid, or of characters in text."""
def range(start: Number, end: Number | None = ..., step: Number | None = ...) -> Any:
    """The numbers from a start up to an end, which is left out."""
def linspace(start: Number, end: Number, count: Number) -> Any:
    """Evenly spaced numbers, both ends included."""
def grid(list: Data, /, rows: Number, columns: Number) -> Any:
    """Arranges a list as rows of equal length. Rows go with u, and columns with v."""
def concat(*lists: Any) -> Any:
    """Joins lists end to end. Given one list of lists, such as a grid, it joins those."""
def zip(*lists: Any) -> Any:
    """The first items of several equally long lists, then the second, and so on."""
def enumerate(list: Data, /) -> Any:
    """Each item of a list after its index, which starts at 0."""
def min(*values: Any) -> Any:
    """The least number; of fuzzy numbers, track by track."""
def max(*values: Any) -> Any:
    """The greatest number; of fuzzy numbers, track by track."""
def sum(*values: Any) -> Any:
    """The sum of numbers or points of any kind."""
def mean(*values: Any) -> Any:
    """The mean of numbers or points of any kind."""
def sort(list: Data, /, *, by: Text | Function | None = ..., descending: bool | None = ...) -> Any:
    """The list in ascending order; equal items keep theirs. Fuzzy numbers are ranked by `defuzz`, with a warning where their tracks disagree."""
def argmin(list: Data, /, *, by: Text | Function | None = ...) -> Any:
    """The index of the least item, in the order of `sort`; the first if several tie."""
def argmax(list: Data, /, *, by: Text | Function | None = ...) -> Any:
    """The index of the greatest item; the first if several tie."""
def median(*values: Any) -> Any:
    """The middle number, or the mean of the middle two; of fuzzy numbers, the exact range."""
def quantile(values: Data, /, share: Number | Data) -> Any:
    """The number that a share of the list lies below, interpolated between the two nearest ranks."""
def std(*values: Any) -> Any:
    """The standard deviation of a sample, which divides by n − 1. Of fuzzy numbers it is the exact range; beyond twelve of them, its right end is a bound."""
def histogram(values: Data, /, *, edges: Data | None = ..., bins: Number | None = ...) -> Any:
    """How many numbers lie in each bin, as records of `low`, `high` and `count`, which `plot` draws as bars. A bin holds its low edge, and the last one both. Of fuzzy numbers, a count runs from those that must lie in the bin to those that may."""
def random(count: Number | None = ..., *, seed: Number | None = ..., distribution: Literal["uniform", "normal"] | None = ..., low: Number | None = ..., high: Number | None = ...) -> Any:
    """A random number, or a list of them. Every run of a script draws the same ones."""
def record(*parts: Any, **fields: Any) -> Any:
    """Named values, each given as `name=value` and read as `.name` or `[\"name\"]`. A list of records prints as a table, and saves to .csv and .tex."""
def date(moment: Number | Text, *, dates: Literal["dmy", "mdy"] | None = ...) -> Any:
    """A date and time as days since 1970-01-01 UTC. Plots and tables show it as a date, also after days are added to it."""
def abs(x: Number | Data) -> Any:
    """The size of a number."""
def sqrt(x: Number | Data) -> Any:
    """The square root."""
def exp(x: Number | Data) -> Any:
    """e to a power."""
def ln(x: Number | Data) -> Any:
    """The natural logarithm."""
def log10(x: Number | Data) -> Any:
    """The logarithm to base 10."""
def sin(x: Number | Data) -> Any:
    """The sine of an angle in radians."""
def cos(x: Number | Data) -> Any:
    """The cosine of an angle in radians."""
def tan(x: Number | Data) -> Any:
    """The tangent of an angle in radians."""
def asin(x: Number | Data) -> Any:
    """The angle in radians with this sine, from −π/2 to π/2."""
def acos(x: Number | Data) -> Any:
    """The angle in radians with this cosine, from 0 to π."""
def atan(x: Number | Data) -> Any:
    """The angle in radians with this tangent."""
def atan2(y: Number | Data, x: Number | Data) -> Any:
    """The angle in radians from the x axis to the point (x, y), from −π to π."""
def floor(x: Number | Data) -> Any:
    """The greatest whole number that is not above x."""
def ceil(x: Number | Data) -> Any:
    """The least whole number that is not below x."""
def sign(x: Number | Data) -> Any:
    """−1, 0 or 1."""
def round(x: Number | Data, decimals: Number | None = ...) -> Any:
    """The nearest whole number; halves go away from zero. Points are rounded coordinate by coordinate."""
def dot(a: Data, b: Data) -> Any:
    """The scalar product of two points, or of two lists of numbers."""
def cross(a: Data, b: Data) -> Any:
    """The vector product. In 2D it is a number, which is positive if b lies to the left of a."""
def norm(vector: Data, /) -> Any:
    """The length of a vector; `norm(p - q)` is a distance."""

class Methods:
    def fuzzy(self, crisp: Number | Data, right: Number | Data) -> Any:
        """A type-1 fuzzy number or point. A number must ascend; a point's tracks may lie in any direction."""
    def type2(self, *tracks: Any, **named: Any) -> Any:
        """A type-2 fuzzy number or point: each side has an outer and an inner track."""
    def intuitionistic(self, mu: Number | Data, nu: Number | Data, pi: Number | Data | None = ...) -> Any:
        """A point with grades of membership μ and non-membership ν, where μ + ν ≤ 1."""
    def trapezoid(self, core_left: Number | Data, core_right: Number | Data, right: Number | Data) -> Any:
        """A trapezoidal fuzzy number or point, all of whose core is fully plausible. `.crisp` is the middle of the core."""
    def interval(self, high: Number | Data) -> Any:
        """A trapezoid that is all core, so that no cut narrows it."""
    def neutrosophic(self, t: Number | Data, i: Number | Data, f: Number | Data) -> Any:
        """A point with independent grades of truth, indeterminacy and falsity, each from 0 to 1."""
    def pythagorean(self, mu: Number | Data, nu: Number | Data, pi: Number | Data | None = ...) -> Any:
        """A point with grades of membership μ and non-membership ν, where μ² + ν² ≤ 1."""
    def picture(self, mu: Number | Data, eta: Number | Data, nu: Number | Data, pi: Number | Data | None = ...) -> Any:
        """A point with grades of membership μ, neutrality η and non-membership ν, where μ + η + ν ≤ 1. `.pi` is the rest, the degree of refusal."""
    def spherical(self, mu: Number | Data, eta: Number | Data, nu: Number | Data, pi: Number | Data | None = ...) -> Any:
        """A point with grades of membership μ, neutrality η and non-membership ν, where μ² + η² + ν² ≤ 1. `.pi` is the degree of refusal."""
    def fermatean(self, mu: Number | Data, nu: Number | Data, pi: Number | Data | None = ...) -> Any:
        """A point with grades of membership μ and non-membership ν, where μ³ + ν³ ≤ 1."""
    def cut(self, alpha: Number, *, beta: Number | None = ..., gamma: Number | None = ...) -> Any:
        """The α-cut: each track moves the share α of the way to the crisp one, or to its end of the core. Of graded points, it keeps those with μ ≥ α and ν ≤ β; of such a curve, it lists the pieces where that holds."""
    def reduce(self, *, method: Literal["mean", "karnik_mendel"] | None = ...) -> Any:
        """Type-2 to type-1: the mean of the left tracks, and of the right. Other kinds pass unchanged."""
    def defuzz(self, *, method: Literal["mean", "centroid", "bisector", "expected", "maximum", "nie_tan"] | None = ...) -> Any:
        """The mean of the tracks. Type-2 is reduced first; a graded value gives its position."""
    def grade(self, x: Number | Data) -> Any:
        """The membership of x in a fuzzy number; for type-2, a list from the lower membership to the upper. In a fuzzy point it is the least of the coordinates' own."""
    def union(self, other: Data) -> Any:
        """The places of either set of graded points, with the greater membership and the lesser non-membership."""
    def intersection(self, other: Data) -> Any:
        """The places of both sets of graded points, with the lesser membership and the greater non-membership."""
    def includes(self, other: Data) -> Any:
        """Whether each of the other points is in the set with at least its membership and at most its non-membership."""
    def possibility(self, b: Number | Data, *, strict: bool | None = ...) -> Any:
        """How possible it is that a ≥ b, from 0 to 1, after Dubois and Prade."""
    def necessity(self, b: Number | Data, *, strict: bool | None = ...) -> Any:
        """How certain it is that a ≥ b, from 0 to 1, after Dubois and Prade."""
    def envelope(self) -> Any:
        """The worst case. Every number with a spread that points or a shape were made from runs over its own cut, and each later question gives its whole range."""
    def confidence(self, share: Number) -> Any:
        """The likely case. The same numbers are independent, each with its membership function as its density, and each later question gives the interval that holds a share of the results. A number gives its own interval."""
    def tracks(self) -> Any:
        """The papers' reading: each later question is put to each track. That is so without it too, but then a result warns if it hides most of the envelope."""
    def bezier(self, *, weights: Data | None = ...) -> Any:
        """The Bézier curve of a list of control points, or the tensor-product surface of a grid."""
    def bspline(self, *, degree: Number | Data | None = ..., knots: Data | None = ..., knots_u: Data | None = ..., knots_v: Data | None = ..., weights: Data | None = ..., closed: Literal["u", "v"] | bool | None = ...) -> Any:
        """The B-spline curve or surface of these control points."""
    def nurbs(self, *, weights: Data | None = ..., degree: Number | Data | None = ..., knots: Data | None = ..., knots_u: Data | None = ..., knots_v: Data | None = ..., closed: Literal["u", "v"] | bool | None = ...) -> Any:
        """`bspline` with weights, which must be given."""
    def interpolate(self, *, degree: Number | Data | None = ..., params: Literal["chord", "centripetal", "uniform", "x"] | Data | None = ..., knots: Literal["data", "average"] | Data | None = ..., knots_u: Data | None = ..., knots_v: Data | None = ..., weights: Data | None = ..., closed: Literal["u", "v"] | bool | None = ..., start_tangent: Number | Data | None = ..., end_tangent: Number | Data | None = ..., tangents: Data | None = ..., ends: Literal["not_a_knot", "natural"] | None = ..., monotone: bool | None = ...) -> Any:
        """The curve or surface through these points, track by track. It remembers its data, so `cut`, `reduce` and `defuzz` give the shape through the treated points. Consecutive equal points merge."""
    def blend(self, basis: Function | Data) -> Any:
        """The curve of a list of control points, or the tensor-product surface of a grid, on a basis of your own."""
    def basis(self, t: Number | None = ..., v: Number | None = ..., *, u: Number | None = ...) -> Any:
        """The weight of each of a shape's `.control` points in its point at t, or at u and v. Without t, the function of t that gives them, which `plot` draws."""
    def fit(self, *, degree: Number | Data | None = ..., params: Literal["chord", "centripetal", "uniform", "x"] | Data | None = ..., knots: Data | None = ..., knots_u: Data | None = ..., knots_v: Data | None = ..., count: Number | Data | None = ..., tolerance: Number | None = ..., smooth: Number | None = ..., errors: Literal["spread"] | Data | None = ..., robust: bool | None = ..., coverage: Number | None = ..., closed: Literal["u", "v"] | bool | None = ..., monotone: bool | None = ..., limits: Data | None = ..., period: Number | None = ..., correlated: bool | None = ...) -> Any:
        """The least-squares curve of a list, or surface of a grid; the ends are not pinned. Without `knots`, `count` or `tolerance`, the data choose the smoothness. A curve has `.noise`, `.freedom` and `.smooth`, and `confidence` asks about the true one."""
    def at(self, t: Number | Data | None = ..., v: Number | None = ..., *, u: Number | None = ...) -> Any:
        """The point of a curve at t, or of a surface at u and v; the degree of an equality at x and y."""
    def sample(self, n: Number, m: Number | None = ..., *, by: Literal["parameter", "length"] | None = ...) -> Any:
        """Exactly n points of a curve, or a grid of n × m of a surface, both ends included."""
    def derivative(self, t: Number | Data | None = ..., v: Number | None = ..., *, u: Number | None = ..., order: Number | None = ..., du: Number | None = ..., dv: Number | None = ...) -> Any:
        """The derivative by the parameter. A graded shape gives that of its position."""
    def normal(self, t: Number | None = ..., v: Number | None = ..., *, u: Number | None = ...) -> Any:
        """The unit vector to the left of a 2D curve, or along Sᵤ × Sᵥ of a surface. At a smooth pole it is the limit."""
    def casteljau(self, t: Number | None = ..., v: Number | None = ..., *, u: Number | None = ...) -> Any:
        """The levels of de Casteljau's algorithm, from the control points down to the one point. On a surface it starts from each row's point at v. On a B-spline it is de Boor's, from the control points that act there."""
    def curvature(self, t: Number) -> Any:
        """The curvature at t."""
    def length(self) -> Any:
        """The length of a curve, or of the polyline through points."""
    def bounds(self) -> Any:
        """[low corner, high corner] of the box around a shape or points."""
    def closest(self, point: Data) -> Any:
        """The crisp track's nearest point, with the fields `.param`, `.point` and `.distance`."""
    def deviation(self, other: Data) -> Any:
        """Compares two crisp lists or grids: `.each`, `.mean`, `.max` and `.rms` of the distances, and `.relative`, the mean of (this − other) / other in the last coordinate. `plot` charts it point by point."""
    def height(self, x: Number | Data, y: Number | Data | None = ..., *, extrapolate: bool | None = ...) -> Any:
        """The y of a 2D curve at x, or the z of a surface at x and y, where there is only one."""
    def integral(self, a: Number, b: Number) -> Any:
        """The signed area under y(x) from a to b."""
    def crossings(self, level: Number) -> Any:
        """Every x at which the crisp track of a 2D curve meets a level, ascending. A stretch along the level gives its two ends. `inverse` gives their spreads too."""
    def inverse(self, y: Number | Data, *, extrapolate: bool | None = ...) -> Any:
        """Each x at which a 2D curve has a height, ascending, with its spread. On tracks or a band, that spans the x where the band holds the height. It warns of a crossing that only some of the curves have."""
    def peaks(self) -> Any:
        """The inner maxima of y on a 2D curve, as points by ascending x. It warns of a peak that only some of the curves have."""
    def troughs(self) -> Any:
        """The inner minima, as `peaks` gives the maxima."""
    def elevate(self) -> Any:
        """The same shape with one degree more; a surface gains one in both directions."""
    def insert_knot(self, t: Number | None = ..., *, u: Number | None = ..., v: Number | None = ...) -> Any:
        """The same shape with one knot more."""
    def split(self, t: Number | None = ..., *, u: Number | None = ..., v: Number | None = ...) -> Any:
        """The two pieces before and after a parameter. They keep their parameters."""
    def iso(self, *, u: Number | None = ..., v: Number | None = ...) -> Any:
        """The curve of a surface on which u, or v, is constant."""
    def boundary(self) -> Any:
        """The four edge curves: at u first, u last, v first and v last."""
    def translate(self, offset: Data) -> Any:
        """Moves points or a shape. A 3D offset lifts 2D points out of the plane z = 0."""
    def scale(self, factor: Number | Data) -> Any:
        """Scales points or a shape about the origin."""
    def rotate(self, degrees: Number, *, axis: Literal["z", "x", "y"] | Data | None = ...) -> Any:
        """Turns points or a shape about an axis through the origin, anticlockwise as seen from its tip."""
    def mirror(self, axis: Literal["x", "y", "z"] | Data) -> Any:
        """Negates a coordinate of points or a shape. A surface also has its u reversed, so that its normals keep pointing outward."""
    def affine(self, matrix: Data, offset: Data | None = ...) -> Any:
        """matrix · point + offset. Each track of the points goes through its own track of the matrix and the offset."""
    def circle(self, *, centre: Data | None = ...) -> Any:
        """An exact circle, anticlockwise from the x axis as t goes from 0 to 1."""
    def arc(self, start: Number, end: Number, *, centre: Data | None = ...) -> Any:
        """An exact part of a circle. It runs clockwise if the end is below the start."""
    def extrude(self, vector: Number | Data) -> Any:
        """The surface that a curve makes as it slides along a vector, with u along the curve. A 2D curve lies in the plane z = 0."""
    def revolve(self, degrees: Number | None = ..., *, axis: Literal["z", "x", "y"] | Data | None = ..., through: Data | None = ...) -> Any:
        """The surface that a curve makes as it turns, with u along the curve. About z, a 2D curve gives radius and height."""
    def loft(self, *, degree: Number | None = ...) -> Any:
        """The surface through curves of any degrees and knots, with u along them and v across. The first or the last may be a point."""
    def sweep(self, path: Data, *, turn: bool | None = ..., tolerance: Number | None = ...) -> Any:
        """The surface that a curve makes as it is carried along a path without twisting, with u along the curve. A 2D profile is set across the path, with its y upward; a 3D one starts where it is."""
    def reverse(self, *, along: Literal["u", "v"] | None = ...) -> Any:
        """A list from last to first, or a shape that runs the other way over its domain."""
    def join(self, *pieces: Any, tolerance: Number | None = ...) -> Any:
        """One curve or surface from pieces that meet end to end. Each continues the domain of the one before."""
    def cap(self) -> Any:
        """Closes a curve with a straight line, or a tube with a lid at each open end."""
    def simplify(self, *, tolerance: Number | None = ...) -> Any:
        """The shape without the knots that it does not need. At no parameter does a track move by more than the tolerance."""
    def offset(self, distance: Number | Data, *, tolerance: Number | None = ...) -> Any:
        """The curve at a distance from a plane curve: outward from a closed one, and to the left of an open one. Outer corners are rounded, and loops cut off."""
    def surface_area(self) -> Any:
        """The area of a surface itself. A survey counts over its ground."""
    def enclosed(self, *, level: Number | Data | None = ...) -> Any:
        """The area in a closed plane curve or a polygon, or the volume in a closed surface."""
    def centroid(self, *, hollow: bool | None = ..., level: Number | Data | None = ...) -> Any:
        """The centre of what a closed shape or a polygon encloses. An open shape gives that of its own length or area, with a note."""
    def moments(self) -> Any:
        """The second moments of the area in a closed plane curve or a polygon, about its centroid: `.xx` is ∫ y² dA, `.yy` is ∫ x² dA, and `.xy` is ∫ xy dA."""
    def intersect(self, b: Data) -> Any:
        """Where the crisp track of a curve meets that of a curve or a surface: records with `.point`, `.param_a` and `.param_b`. A tangency counts once. A shared stretch has `.overlap`, and runs on to `.end_a` and `.end_b`."""
    def meet(self, *equalities: Any) -> Any:
        """The infimum of equalities."""
    def sugeno(self, *, equality: Data | None = ..., form: Literal["parametric", "function"] | None = ..., params: Literal["uniform", "chord", "centripetal"] | Data | None = ...) -> Any:
        """The Takagi-Sugeno shape: the mean of the points, weighted by closeness to their nodes."""
    def project(self, *, zone: Number | Text | None = ..., crs: Number | None = ...) -> Any:
        """Moves points or a region to UTM metres on WGS 84, or to another system. Without a system of their own, x and y are taken for longitude and latitude. Heights pass unchanged."""
    def region(self) -> Any:
        """Polygons with holes, from one ring of points or a list of rings. A ring inside another is a hole, whichever way each runs. `.rings` gives them back."""
    def bin(self, n: Number, m: Number) -> Any:
        """Scattered points as an n × m grid over their bounding box: cell centres with z = fuzzy(min, median, max). An empty cell takes the nearest full one, with a warning."""
    def fit_surface(self, *, coverage: Number | None = ..., cells: Number | Data | None = ..., smooth: Number | None = ..., extent: Data | None = ..., shore: Data | None = ..., level: Number | None = ..., limits: Data | None = ..., walls: Data | None = ..., within: Data | None = ..., along: Data | None = ..., noise: Number | None = ..., robust: bool | None = ...) -> Any:
        """A bicubic height field z(x, y) from scattered points, with a band that holds a share of unseen points. The band follows the local scatter, widens away from the data, and adds the points' own spread. Blunders go to `.rejected`, groups get `.offsets`, and `.ground` is the region that the survey covers."""
    def triangulate(self, *, breaklines: Data | None = ..., within: Data | None = ...) -> Any:
        """The exact surface through scattered 3D points of any kind, flat on Delaunay's triangles. Its tracks are a true range. It ends at the outermost points."""
    def validate(self, points: Data) -> Any:
        """A y(x) curve or a height field against points: `.rms` and `.max` of the misses, the `.coverage` and mean `.width` of the band, the `.count` of points compared, and those `.outside` the shape."""
    def volume(self, level: Number | Text | Data | None = ..., *, within: Data | None = ..., above: bool | None = ..., coverage: Number | None = ...) -> Any:
        """The volume between a level and the surface below it."""
    def area(self, level: Number | Text | Data | None = ..., *, within: Data | None = ..., above: bool | None = ..., coverage: Number | None = ...) -> Any:
        """The map area where the surface lies below a level. Of a region, its area in square metres."""
    def contours(self, levels: Number | Data) -> Any:
        """For each level, its `.level` and a list of lines for each track, under the track's name. A line is a list of 3D points; a closed one repeats its first. `plot` and `save` take the result."""
    def save(self, file: Text, *, samples: Number | Data | None = ..., tolerance: Number | None = ..., cell: Number | None = ..., units: Literal["mm", "m"] | None = ..., title: Text | None = ..., decimals: Number | Data | None = ..., label: Text | None = ..., headers: Data | None = ..., rows: Data | None = ..., latex: bool | None = ..., wide: bool | None = ..., zone: Number | Text | None = ..., crs: Number | None = ...) -> Any:
        """Writes a file, by extension: .csv and .tex tables; lossless .json; .obj and .stl meshes; .dxf and .step splines; .asc and .tif rasters; .geojson; .xml as LandXML. Tracks become layers, objects, bands or files with the track's name. It returns its subject."""
    def plot(self, file: Text | None = ..., *, title: Text | None = ..., labels: Text | Data | None = ..., xlabel: Text | None = ..., ylabel: Text | None = ..., zlabel: Text | None = ..., xlim: Data | None = ..., ylim: Data | None = ..., zlim: Data | None = ..., log: Literal["x", "y", "xy"] | None = ..., legend: Literal["below", "above", "right", "upper left", "upper right", "lower left", "lower right"] | bool | None = ..., colours: Text | Data | None = ..., styles: Text | Data | None = ..., widths: Number | Data | None = ..., font_size: Number | None = ..., point_labels: Text | bool | Data | None = ..., cuts: Number | bool | Data | None = ..., levels: Data | None = ..., share: bool | None = ..., layout: Data | None = ..., size: Data | None = ..., dpi: Number | None = ..., control: bool | None = ..., data: bool | None = ..., equal: bool | None = ..., grade: Literal["membership", "nonmembership", "uncertainty", "truth", "indeterminacy", "falsity", "neutrality"] | None = ..., view: Literal["3d", "map"] | None = ..., azimuth: Number | None = ..., elevation: Number | None = ...) -> Any:
        """Draws points, a shape, a function, a fuzzy number, an equality, a `histogram`, a deviation or a `sensitivity`, or a list of them, overlaid or in panels. It returns its subject."""
    def len(self) -> Any:
        """The number of items in a list, of rows in a grid, or of characters in text."""
    def grid(self, rows: Number, columns: Number) -> Any:
        """Arranges a list as rows of equal length. Rows go with u, and columns with v."""
    def concat(self, *lists: Any) -> Any:
        """Joins lists end to end. Given one list of lists, such as a grid, it joins those."""
    def zip(self, *lists: Any) -> Any:
        """The first items of several equally long lists, then the second, and so on."""
    def enumerate(self) -> Any:
        """Each item of a list after its index, which starts at 0."""
    def min(self, *values: Any) -> Any:
        """The least number; of fuzzy numbers, track by track."""
    def max(self, *values: Any) -> Any:
        """The greatest number; of fuzzy numbers, track by track."""
    def sum(self, *values: Any) -> Any:
        """The sum of numbers or points of any kind."""
    def mean(self, *values: Any) -> Any:
        """The mean of numbers or points of any kind."""
    def sort(self, *, by: Text | Function | None = ..., descending: bool | None = ...) -> Any:
        """The list in ascending order; equal items keep theirs. Fuzzy numbers are ranked by `defuzz`, with a warning where their tracks disagree."""
    def argmin(self, *, by: Text | Function | None = ...) -> Any:
        """The index of the least item, in the order of `sort`; the first if several tie."""
    def argmax(self, *, by: Text | Function | None = ...) -> Any:
        """The index of the greatest item; the first if several tie."""
    def median(self, *values: Any) -> Any:
        """The middle number, or the mean of the middle two; of fuzzy numbers, the exact range."""
    def quantile(self, share: Number | Data) -> Any:
        """The number that a share of the list lies below, interpolated between the two nearest ranks."""
    def std(self, *values: Any) -> Any:
        """The standard deviation of a sample, which divides by n − 1. Of fuzzy numbers it is the exact range; beyond twelve of them, its right end is a bound."""
    def histogram(self, *, edges: Data | None = ..., bins: Number | None = ...) -> Any:
        """How many numbers lie in each bin, as records of `low`, `high` and `count`, which `plot` draws as bars. A bin holds its low edge, and the last one both. Of fuzzy numbers, a count runs from those that must lie in the bin to those that may."""
    def record(self, *parts: Any, **fields: Any) -> Any:
        """Named values, each given as `name=value` and read as `.name` or `[\"name\"]`. A list of records prints as a table, and saves to .csv and .tex."""
    def date(self, *, dates: Literal["dmy", "mdy"] | None = ...) -> Any:
        """A date and time as days since 1970-01-01 UTC. Plots and tables show it as a date, also after days are added to it."""
    def abs(self) -> Any:
        """The size of a number."""
    def sqrt(self) -> Any:
        """The square root."""
    def exp(self) -> Any:
        """e to a power."""
    def ln(self) -> Any:
        """The natural logarithm."""
    def log10(self) -> Any:
        """The logarithm to base 10."""
    def sin(self) -> Any:
        """The sine of an angle in radians."""
    def cos(self) -> Any:
        """The cosine of an angle in radians."""
    def tan(self) -> Any:
        """The tangent of an angle in radians."""
    def asin(self) -> Any:
        """The angle in radians with this sine, from −π/2 to π/2."""
    def acos(self) -> Any:
        """The angle in radians with this cosine, from 0 to π."""
    def atan(self) -> Any:
        """The angle in radians with this tangent."""
    def atan2(self, x: Number | Data) -> Any:
        """The angle in radians from the x axis to the point (x, y), from −π to π."""
    def floor(self) -> Any:
        """The greatest whole number that is not above x."""
    def ceil(self) -> Any:
        """The least whole number that is not below x."""
    def sign(self) -> Any:
        """−1, 0 or 1."""
    def round(self, decimals: Number | None = ...) -> Any:
        """The nearest whole number; halves go away from zero. Points are rounded coordinate by coordinate."""
    def dot(self, b: Data) -> Any:
        """The scalar product of two points, or of two lists of numbers."""
    def cross(self, b: Data) -> Any:
        """The vector product. In 2D it is a number, which is positive if b lies to the left of a."""
    def norm(self) -> Any:
        """The length of a vector; `norm(p - q)` is a distance."""
