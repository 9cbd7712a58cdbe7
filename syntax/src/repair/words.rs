//! Repairs that read a name as a keyword, or a keyword as a name.

use super::{Repair, Site};
use crate::spelling::{excerpt, in_case_of, keywords_near};
use crate::{Fix, Kind, Problem, SyntaxError};

pub(super) fn misspellings(site: &Site, repairs: &mut Vec<Repair>) {
    // A misspelled keyword that opens a statement, or a whole statement such as `ENDIF;`, reads as
    // a call, so the fault can come much later.
    let opens_phrase = |&index: &usize| {
        index == 0 || index == site.phrase.start || site.p.indentation(index).is_some()
    };
    let stands_alone = |&index: &usize| {
        index > 0
            && site.kind(index - 1) == Kind::Semicolon
            && site.kind(index + 1) == Kind::Semicolon
    };
    let earlier = site.at.saturating_sub(3);
    let suspects = site
        .back(3)
        .chain((site.phrase.start..earlier).rev().filter(opens_phrase))
        .chain((0..site.phrase.start.min(earlier)).rev().filter(stands_alone));
    for index in suspects {
        let is_word = |index| site.kind(index).is_name() || site.kind(index).is_keyword();
        if is_word(index) && is_word(index + 1) && site.p.indentation(index + 1).is_none() {
            let joined = ["_", ""].map(|glue| [site.text(index), site.text(index + 1)].join(glue));
            let keywords = joined.iter().filter_map(|word| Kind::keyword(word));
            repairs.extend(keywords.map(|keyword| misspelling(site, index..index + 2, keyword)));
        }
        if is_word(index) {
            let near = keywords_near(site.text(index)).into_iter();
            // One keyword for another is plausible only between long ones: SUBTYPE, SUPERTYPE.
            let plausible = |keyword: &Kind| {
                site.kind(index).is_name() || (site.text(index).len() > 5 && !keyword.is_end())
            };
            let near = near.filter(|&keyword| keyword != site.kind(index)).filter(plausible);
            repairs.extend(near.map(|keyword| misspelling(site, index..index + 1, keyword)));
        }
    }
}

fn misspelling(site: &Site, words: std::ops::Range<usize>, keyword: Kind) -> Repair {
    let range = site.p.range_of(words.start, words.end);
    let typed = &site.p.text[range];
    let message = format!("`{}` is a misspelling of {}", excerpt(typed), keyword.text());
    // A short word is near many things, and a remark between two words must not be lost.
    let safe = typed.len() > 3 && !typed.contains("(*");
    let fix = Fix::write(range, &in_case_of(typed, keyword.text()), safe);
    let report = SyntaxError::new(Problem::MisspelledKeyword, range, message).with_fix(fix);
    Repair::new(words.clone(), site.recast(words, keyword), report)
}

pub(super) fn reserved(site: &Site, repairs: &mut Vec<Repair>) {
    for index in site.back(1).filter(|&index| index > 0) {
        let keyword = site.kind(index);
        let is_heading = [index, index + 1].iter().all(|&it| site.p.indentation(it).is_some());
        if !keyword.is_keyword() || is_heading || (keyword.is_end() && keyword != Kind::EndKw) {
            continue;
        }
        let is_reported = (0..index).any(|earlier| {
            site.kind(earlier).is_name() && site.text(earlier).eq_ignore_ascii_case(keyword.text())
        });
        let message = format!("{} is a reserved word and cannot be a name", keyword.text());
        let report = SyntaxError::new(Problem::ReservedWord, site.range(index), message);
        let report = (!is_reported && !keyword.is_new_in_2004()).then_some(report);
        let tokens = site.recast(index..index + 1, Kind::Ident);
        repairs.push(Repair { replaced: index..index + 1, tokens, relex: false, report });
    }
}
