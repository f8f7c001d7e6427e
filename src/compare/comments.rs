//! Which comments of a copy are those of the file that it was made from. Word numbers them afresh when it saves.

use rustc_hash::FxHashMap;

use super::keys::key;

/// What a comment can be known by.
pub struct Traits {
    pub author: String,
    pub date: Option<String>,
    /// The id of its last paragraph, which Word keeps.
    pub key: Option<String>,
    pub text: String,
}

/// For each of `old`, its position in `new`.
pub fn pair(old: &[Traits], new: &[Traits]) -> Vec<Option<usize>> {
    let tests: [fn(&Traits) -> Option<u64>; 5] = [
        |comment| Some(key((&comment.author, &comment.date, &comment.text))),
        |comment| Some(key((&comment.author, &comment.text))),
        |comment| Some(key((&comment.author, comment.key.as_ref()?))),
        |comment| Some(key((&comment.author, comment.date.as_ref()?))),
        |comment| Some(key(&comment.text)),
    ];
    let (mut partners, mut taken) = (vec![None; old.len()], vec![false; new.len()]);
    for test in tests {
        let mut free: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
        (0..new.len())
            .rev()
            .filter(|&n| !taken[n])
            .filter_map(|n| Some((test(&new[n])?, n)))
            .for_each(|(own, n)| free.entry(own).or_default().push(n));
        for (comment, partner) in old.iter().zip(&mut partners).filter(|(_, partner)| partner.is_none()) {
            *partner = test(comment).and_then(|own| free.get_mut(&own)?.pop()).inspect(|&n| taken[n] = true);
        }
    }
    partners
}
