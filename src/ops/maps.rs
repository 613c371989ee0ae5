//! Coordinate systems and regions.

use crate::base::words::shortened;
use crate::base::{Num, Result, fail, fault};
use crate::eval::builtin::{Builtin, Run, named, subject};
use crate::eval::list::{self, Element};
use crate::eval::{Invocation, Type, Value};
use crate::fuzzy::Array;
use crate::geo::{Crs, Region, Zone};
use crate::survey::projection::{self, Target, ZoneChoice};

/// A region, or the rings that make one.
pub const REGION: Type = Type::REGION.or(Type::POINTS).or(Type::OTHER_LIST);

pub const BUILTINS: &[Builtin] = &[
    Builtin {
        name: "project",
        summary: "Moves points or a region to UTM metres on WGS 84, or to another system. Without \
            a system of their own, x and y are taken for longitude and latitude. Heights pass \
            unchanged.",
        parameters: &[
            subject("points", Type::POINTS.or(Type::POINT).or(Type::REGION)),
            named(
                "zone",
                Type::NUMBER.or(Type::TEXT),
                "1 to 60, or with its hemisphere as \"33S\"; that of the median point unless given",
            ),
            named(
                "crs",
                Type::NUMBER,
                "the EPSG number of another system; 4326 gives degrees",
            ),
        ],
        example: "print (15, 60) |> project",
        run: Run::Finite(project),
    },
    Builtin {
        name: "region",
        summary: "Polygons with holes, from one ring of points or a list of rings. A ring inside \
            another is a hole, whichever way each runs. `.rings` gives them back.",
        parameters: &[subject("rings", REGION)],
        example: "let shore = [(0, 0), (4, 0), (4, 4), (0, 4)]\n\
            print region [shore, [(1, 1), (2, 1), (2, 2)]] |> area",
        run: Run::Finite(|call| {
            Ok(Value::Region(
                region(call.subject()?)
                    .map_err(|fault| fault.blame("rings"))?
                    .into(),
            ))
        }),
    },
];

/// What the `zone` option says.
pub fn zone(call: &Invocation<'_>) -> Result<ZoneChoice> {
    let written = match call.given("zone") {
        None => return Ok(ZoneChoice::default()),
        Some(Value::Text(text)) => text.trim().to_uppercase(),
        Some(_) => Num(call.number("zone")?).to_string(),
    };

    let digits = written.strip_suffix(['N', 'S']).unwrap_or(&written).trim();
    let number = digits
        .parse()
        .ok()
        .filter(|number| Zone::NUMBERS.contains(number));
    if number.is_none() {
        let fault = fault!(
            "a zone is a number from 1 to 60, or text such as \"33S\", but this is {}",
            shortened(&written, 20)
        );
        return Err(fault.blame("zone"));
    }

    let south = written
        .ends_with(['N', 'S'])
        .then(|| written.ends_with('S'));
    Ok(ZoneChoice { number, south })
}

pub fn system(call: &Invocation<'_>, name: &'static str) -> Result<Crs> {
    if call.has("zone") {
        fail!("give `zone` or `{name}`, not both");
    }
    Crs::from_epsg(call.whole(name, 1)? as u64).map_err(|fault| fault.blame(name))
}

fn project(call: &mut Invocation<'_>) -> Result<Value> {
    let target = match call.maybe("crs", system)? {
        Some(crs) => Target::System(crs),
        None => Target::Zone(zone(call)?),
    };

    match call.subject()? {
        Value::Region(region) => Ok(Value::Region(
            projection::project_region(region, target, &mut call.warnings)?.into(),
        )),
        one if let Some(point) = one.as_item() => {
            let projected = projection::project(&Array::from(&point), target, &mut call.warnings)?;
            Ok(projected.item(0).into())
        }
        _ => projection::project(&call.some_points("points")?, target, &mut call.warnings)
            .map(Value::from),
    }
}

fn region(value: &Value) -> Result<Region> {
    let is_one_ring = value
        .items()
        .next()
        .is_some_and(|first| first.as_row().is_some());
    let members: Vec<Value> = match value {
        Value::Region(region) => return Ok((**region).clone()),
        _ if is_one_ring => vec![value.clone()],
        _ => value.items().collect(),
    };

    let mut crs = None;
    let mut rings = Vec::new();
    for (index, member) in members.iter().enumerate() {
        crs = Crs::joined(crs, member.crs())?;
        if let Value::Region(region) = member {
            rings.extend(region.rings());
            continue;
        }
        let corners = list::packed(member, Element::Point).map_err(|fault| fault.at_item(index))?;
        rings.push((0..corners.len()).map(|i| corners.place(i)).collect());
    }
    Region::from_rings(rings, crs)
}

/// The region that an option gives, as it lies among points of the system `crs`.
pub fn region_among(
    call: &mut Invocation<'_>,
    name: &'static str,
    crs: Option<Crs>,
) -> Result<Option<Region>> {
    let given = call.given(name);
    let aligned = |value: &Value| projection::aligned(&region(value)?, crs, &mut call.warnings);
    given
        .map(aligned)
        .transpose()
        .map_err(|fault| fault.blame(name))
}
