//! Seeded chance, and the loop that runs a case for each seed.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use super::docx::Docx;
use super::{DEMO, generate};

/// SplitMix64.
pub struct Dice(u64);

impl Dice {
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = [(30, 0xBF58_476D_1CE4_E5B9u64), (27, 0x94D0_49BB_1331_11EB), (31, 1)]
            .iter()
            .fold(self.0, |z, (shift, by)| (z ^ (z >> shift)).wrapping_mul(*by));
        (mixed % limit.max(1) as u64) as usize
    }

    pub fn pick<T: Clone>(&mut self, from: &[T]) -> T {
        from[self.below(from.len())].clone()
    }

    pub fn word(&mut self, words: &'static str) -> &'static str {
        self.pick(&words.split_whitespace().collect::<Vec<_>>())
    }

    pub fn document(&mut self) -> Docx {
        if self.below(5) == 0 {
            Docx::read(DEMO)
        } else {
            generate::document(&(0..self.below(120)).map(|_| self.below(256) as u8).collect::<Vec<_>>())
        }
    }

    pub fn spoil_bytes(&mut self, bytes: &mut Vec<u8>) {
        for _ in 0..=self.below(4) {
            let at = self.below(bytes.len() + 1);
            let end = (at + self.below(9)).min(bytes.len());
            let copied = bytes.iter().skip(self.below(bytes.len())).take(self.below(30)).copied().collect();
            let with: Vec<u8> =
                [vec![self.below(256) as u8; end - at], vec![0xFF; end - at], vec![0; end - at], copied, Vec::new()]
                    [self.below(5)]
                .clone();
            bytes.splice(at..end, with);
        }
    }

    /// Mutations that leave XML well-formed, so that they get past the parser: elements are dropped, doubled, moved,
    /// renamed and unwrapped, and attributes get extreme values.
    pub fn spoil_xml(&mut self, xml: &str) -> String {
        let mut tokens: Vec<String> = xml
            .split_inclusive('>')
            .flat_map(|piece| <[&str; 2]>::from(piece.split_at(piece.find('<').unwrap_or(0))))
            .map(String::from)
            .collect();
        tokens.retain(|token| !token.is_empty());
        let opens = |token: &str| {
            token.starts_with('<') && !token.starts_with("</") && !token.starts_with("<?") && !token.contains("xmlns")
        };
        for _ in 0..=self.below(6) {
            let starts: Vec<usize> = (0..tokens.len()).filter(|&n| opens(&tokens[n])).collect();
            if starts.is_empty() {
                break;
            }
            let (start, other, mut depth) = (self.pick(&starts), self.pick(&starts), 0);
            let closes = |token: &String| {
                depth += i32::from(token.starts_with('<') && !token.starts_with("</") && !token.ends_with("/>"))
                    - i32::from(token.starts_with("</"));
                depth == 0
            };
            let end = start + tokens[start..].iter().position(closes).unwrap_or(0);
            let name = |token: &str| token[1..].split([' ', '/', '>']).next().unwrap().to_owned();
            match self.below(6) {
                0 => drop(tokens.drain(start..=end)),
                1 | 2 => drop(tokens.splice(other..other, tokens[start..=end].to_vec())),
                3 => (tokens[start], tokens[end]) = (" ".into(), " ".into()),
                4 => {
                    let (old, new) = (name(&tokens[start]), name(&tokens[other]));
                    (start..=end)
                        .step_by((end - start).max(1))
                        .for_each(|n| tokens[n] = tokens[n].replacen(&old, &new, 1));
                }
                _ => {
                    let mut pieces: Vec<&str> = tokens[start].split('"').collect();
                    let value = self.below(pieces.len() / 2) * 2 + 1;
                    pieces.get_mut(value).into_iter().for_each(|value| *value = self.word("0 -1 1 8 9 64 2147483647 -2147483648 99999999999 é %1%9% begin end separate restart page 1e9pt"));
                    tokens[start] = pieces.join("\"");
                }
            }
        }
        tokens.concat()
    }
}

pub fn fuzz(target: &str, quick: u64, case: impl Fn(&mut Dice)) {
    let number = |name: &str| std::env::var(name).ok().map(|value| value.parse::<u64>().unwrap());
    let (began, first, mut findings, mut cases) = (Instant::now(), number("FUZZ_SEED").unwrap_or(0), Vec::new(), 0);
    while number("FUZZ_SECONDS").map_or(cases < quick, |seconds| cases == 0 || began.elapsed().as_secs() < seconds)
        && findings.len() < 10
    {
        findings.extend(catch_unwind(AssertUnwindSafe(|| case(&mut Dice(first + cases)))).err().map(|_| first + cases));
        cases += 1;
    }
    println!("{target}: {cases} cases in {} s, {} findings", began.elapsed().as_secs(), findings.len());
    assert!(findings.is_empty(), "{target}: FUZZ_SEED={findings:?}");
}
