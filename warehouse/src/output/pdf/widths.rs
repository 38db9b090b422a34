//! How wide a table's columns are, in multiples of the type size.

use super::table::{Column, Table};
use super::type_set::Faces;
use super::{GOOD_SIZE, LETTER, MARGIN, PADDING, SMALLEST_SIZE};
use crate::output::look::{Emphasis, Look, first_span};

const SIDEWAYS: f32 = LETTER.1 - 2.0 * MARGIN;
const SMALLEST_IN_PARTS: f32 = 6.0;
/// Text wraps at the first of these that lets its table fit a page in good type.
const WIDEST_CELLS: [f32; 4] = [36.0, 28.0, 20.0, 14.0];
const ROW_NUMBER: f32 = 4.0;
/// Room to write in.
const NARROWEST_BOX: f32 = 5.0;

/// A heading wraps; a word or a figure never does, unless it is wider than any cell.
pub(super) fn widths(table: &Table, faces: &Faces) -> Vec<f32> {
    let measure = |(index, column): (usize, &Column)| {
        let words = column.heading.split(' ').map(|word| faces.bold.width(word));
        let (mut word, mut line) = (words.fold(0.0, f32::max), 0.0_f32);
        for (emphasis, cells) in table.rows() {
            let face = if emphasis == Emphasis::Plain { &faces.regular } else { &faces.bold };
            let text =
                cells[index].as_deref().filter(|_| index > 0 || first_span(emphasis, cells) == 1);
            for text in text.unwrap_or_default().lines() {
                line = line.max(face.width(text));
                word = text.split(' ').map(|word| face.width(word)).fold(word, f32::max);
            }
        }
        let least = if table.look == Look::Worksheet { NARROWEST_BOX } else { 0.0 };
        (word.clamp(least, WIDEST_CELLS[0]), line)
    };
    let measures: Vec<_> = table.columns.iter().enumerate().map(measure).collect();
    let wrapped_at = |widest: f32| -> Vec<f32> {
        measures.iter().map(|(word, line)| line.min(widest).max(*word) + 2.0 * PADDING).collect()
    };
    let mut choices = WIDEST_CELLS.map(wrapped_at);
    let good = choices.iter().position(|widths| widths.iter().sum::<f32>() * GOOD_SIZE <= SIDEWAYS);
    std::mem::take(&mut choices[good.unwrap_or(WIDEST_CELLS.len() - 1)])
}

/// A table too wide for a page is printed in parts. Each repeats the first column with no blanks.
pub(super) fn split(table: Table, faces: &Faces) -> Vec<Table> {
    let widths = widths(&table, faces);
    if widths.iter().sum::<f32>() * SMALLEST_SIZE <= SIDEWAYS {
        return vec![table];
    }
    let is_full = |index: &usize| {
        table.rows().all(|(emphasis, cells)| emphasis == Emphasis::Total || cells[*index].is_some())
    };
    let key = (0..widths.len()).find(is_full).unwrap_or(0);
    let room = SIDEWAYS / SMALLEST_IN_PARTS - ROW_NUMBER - widths[key];
    let (mut parts, mut used) = (Vec::<Vec<usize>>::new(), 0.0);
    for (index, width) in widths.iter().enumerate().filter(|(index, _)| *index != key) {
        used += width;
        match parts.last_mut() {
            Some(part) if used <= room => part.push(index),
            _ => {
                parts.push(vec![key, index]);
                used = *width;
            }
        }
    }
    parts.iter_mut().for_each(|part| part.sort_unstable());
    let part = |(number, columns): (usize, &Vec<usize>)| {
        table.part(columns, format!("{}, part {number} of {}", table.title, parts.len()))
    };
    (1..).zip(&parts).map(part).collect()
}
