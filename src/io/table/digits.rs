//! Decimal numbers from bytes, many digits at a time.

/// Every whole number of this many digits, and ten to this power, is exact in a double.
const EXACT_DIGITS: usize = 15;
const POWERS: [f64; EXACT_DIGITS + 1] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];

const WHOLE_POWERS: [u64; 9] = [
    1,
    10,
    100,
    1000,
    10_000,
    100_000,
    1_000_000,
    10_000_000,
    100_000_000,
];

/// The value and the count of the digits that start eight bytes. All eight are
/// worked on at once, so that numbers of varying length cost no branches.
#[inline(always)]
fn leading_digits(bytes: [u8; 8]) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let values = u64::from_le_bytes(bytes) ^ (EACH * u64::from(b'0'));
    // Adding 118 sets a byte's top bit if it is above 9.
    let no_digits = (values.wrapping_add(EACH * 118) | values) & (EACH * 0x80);
    let count = no_digits.trailing_zeros() / 8;

    let digits = values.unbounded_shl(64 - 8 * count);
    let pairs = (10 * digits + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (100 * pairs + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (
        fours.wrapping_mul(10_000).wrapping_add(fours >> 32) & 0xffff_ffff,
        count as usize,
    )
}

/// The number that starts `cell`, and its length. A short decimal is one exact
/// number over another, so the division rounds it correctly (Clinger).
#[inline(always)]
pub fn number(cell: &[u8], mark: u8) -> Option<(f64, usize)> {
    let start = usize::from(cell.first() == Some(&b'-'));
    let mut whole = 0u64;
    let mut digits_from = |mut at: usize| {
        if let Some(&eight) = cell.get(at..).and_then(<[u8]>::first_chunk) {
            let (value, count) = leading_digits(eight);
            whole = whole.wrapping_mul(WHOLE_POWERS[count]).wrapping_add(value);
            at += count;
            if count < 8 {
                return at;
            }
        }
        while let Some(digit @ 0..10) = cell.get(at).map(|byte| byte.wrapping_sub(b'0')) {
            whole = whole.wrapping_mul(10).wrapping_add(digit.into());
            at += 1;
        }
        at
    };
    let point = digits_from(start);
    let end = if cell.get(point) == Some(&mark) {
        digits_from(point + 1)
    } else {
        point
    };

    let decimals = (end - point).saturating_sub(1);
    let is_short = (1..=EXACT_DIGITS).contains(&(point - start + decimals));
    if is_short && !matches!(cell.get(end), Some(b'e' | b'E')) {
        let size = whole as i64 as f64 / POWERS[decimals];
        return Some((f64::from_bits(size.to_bits() | (start as u64) << 63), end));
    }
    fast_float2::parse_partial::<f64, _>(cell)
        .ok()
        .filter(|(value, _)| value.is_finite() && mark == b'.')
}

/// The same as [`number`], and quicker where the processor has the `instructions` for it.
#[inline(always)]
pub fn number_with(instructions: pulp::Arch, cell: &[u8], mark: u8) -> Option<(f64, usize)> {
    match (instructions, cell.first_chunk()) {
        #[cfg(target_arch = "x86_64")]
        (pulp::Arch::V3(simd), Some(bytes))
            if let Some(found) = short_number(simd, bytes, mark) =>
        {
            Some(found)
        }
        _ => number(cell, mark),
    }
}

/// A number with a mark and no exponent that ends within these sixteen bytes.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn short_number(simd: pulp::x86::V3, bytes: &[u8; 16], mark: u8) -> Option<(f64, usize)> {
    let pulp::x86::V3 { sse2, ssse3, .. } = simd;
    let each = |byte: u8| sse2._mm_set1_epi8(byte as i8);

    let values = sse2._mm_sub_epi8(pulp::cast(*bytes), each(b'0'));
    let are_digits = sse2._mm_cmpeq_epi8(sse2._mm_min_epu8(values, each(9)), values);
    let sign = usize::from(bytes[0] == b'-');
    let others = !(sse2._mm_movemask_epi8(are_digits) as usize | sign);

    let point = others.trailing_zeros() as usize;
    let end = (others & (others - 1)).trailing_zeros() as usize;
    if point == sign || *bytes.get(point)? != mark || matches!(bytes.get(end)?, b'e' | b'E') {
        return None;
    }

    // The digits move to the right, over the mark. A negative place gives a zero, as the sign does.
    let lanes: [u8; 16] = std::array::from_fn(|lane| lane as u8);
    let places = sse2._mm_sub_epi8(pulp::cast(lanes), each(16 - end as u8));
    let step_back = sse2._mm_cmplt_epi8(places, each(point as u8 + 1));
    let digits = sse2._mm_and_si128(values, are_digits);
    let digits = ssse3._mm_shuffle_epi8(digits, sse2._mm_add_epi8(places, step_back));

    let pairs = ssse3._mm_maddubs_epi16(digits, pulp::cast([[10_u8, 1]; 8]));
    let fours = sse2._mm_madd_epi16(pairs, pulp::cast([[100_u16, 1]; 4]));
    let fours = sse2._mm_packs_epi32(fours, fours);
    let eights = sse2._mm_madd_epi16(fours, pulp::cast([[10_000_u16, 1]; 4]));
    let [high, low, ..]: [u32; 4] = pulp::cast(eights);

    let whole = i64::from(high) * 100_000_000 + i64::from(low);
    let size = whole as f64 / POWERS[end - point - 1];
    Some((f64::from_bits(size.to_bits() | (sign as u64) << 63), end))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_the_bits_of_the_standard_parser() {
        for i in 1..20_000 {
            let value = (i as f64).tan() * 10f64.powi(i as i32 % 17 - 3);
            let text = format!("{value:.*}", i % 19);
            for after in ["", ",12345678", "\n−1234567.1234567"] {
                let cell = format!("{text}{after}");
                let expected = Some((text.parse().unwrap(), text.len()));
                assert_eq!(number(cell.as_bytes(), b'.'), expected);
                assert_eq!(
                    number_with(pulp::Arch::new(), cell.as_bytes(), b'.'),
                    expected
                );
            }
        }
    }

    #[test]
    fn odd_cells_read_alike_with_any_instructions() {
        for start in [
            "", "-", ".", "-.5", "5.", "1e3", "1.5E-2", "+1", "1.2.3", "--1", "-0", "1,5",
        ] {
            let cell = format!("{start};1234567890123456");
            for mark in [b'.', b','] {
                let bits = |(value, length): (f64, usize)| (value.to_bits(), length);
                let quick = number_with(pulp::Arch::new(), cell.as_bytes(), mark);
                assert_eq!(
                    quick.map(bits),
                    number(cell.as_bytes(), mark).map(bits),
                    "{start}"
                );
            }
        }
    }
}
