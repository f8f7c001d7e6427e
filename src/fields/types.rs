//! The 72 field types of §17.16.5 and the six that only older files have: what each shows, and its switches.

/// Where a field's result comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Document,
    /// The clock, the user or the file's size: computed, but never stale.
    Moment,
    /// A value that the user gives.
    Prompt,
    Layout,
    Outside,
    /// It has no result.
    Nothing,
}

pub struct FieldType {
    pub name: &'static str,
    pub origin: Origin,
    pub meaning: &'static str,
    /// Separated by `|`: the letter, a `=` if it takes an argument, a space, and its meaning.
    switches: &'static str,
}

use Origin::{Document, Layout, Moment, Nothing, Outside, Prompt};

const CALENDARS: &str = "h uses the Hijri or Hebrew calendar|s uses the Saka calendar";
const CLOCK: &str =
    "l uses the format last chosen in Word|h uses the Hijri or Hebrew calendar|s uses the Saka calendar";
const ASKING: &str = "d= the default answer|o asks once for a whole merge";

const fn row(name: &'static str, origin: Origin, meaning: &'static str, switches: &'static str) -> FieldType {
    FieldType { name, origin, meaning, switches }
}

#[rustfmt::skip]
pub const TYPES: &[FieldType] = &[
    row("=", Document, "the result of a formula", ""),
    row("ADDRESSBLOCK", Outside, "a recipient's postal address", "c= when to show the country|d lays it out for the recipient's country|e= the country to leave out|f= the template|l= the language"),
    row("ADVANCE", Nothing, "moves the text after it", "d= points down|u= points up|l= points left|r= points right|x= points from the left edge|y= points down the page"),
    row("ASK", Prompt, "asks for a value and keeps it in a bookmark", ASKING),
    row("AUTHOR", Document, "the document's author", ""),
    row("AUTOTEXT", Outside, "a building block from the template", ""),
    row("AUTOTEXTLIST", Outside, "a menu of building blocks from the template", "s= only those in this style|t= the tip"),
    row("BIBLIOGRAPHY", Outside, "the list of sources, in a citation style", "l= the language|f= only sources in this language|m= a source to include"),
    row("CITATION", Outside, "a citation, in a citation style", "l= the language|f= text before it|s= text after it|p= the page|v= the volume|n leaves out the author|t leaves out the title|y leaves out the year|m= a further source"),
    row("COMMENTS", Document, "the document's description", ""),
    row("COMPARE", Document, "1 if a comparison holds, else 0", ""),
    row("CREATEDATE", Document, "when the document was created", CALENDARS),
    row("DATABASE", Outside, "the result of a database query", "b= which table formatting to apply|c= the connection|d= the database|f= the first record|h adds a header row|l= the table format|o fetches once|s= the query|t= the last record"),
    row("DATE", Moment, "today's date", CLOCK),
    row("DOCPROPERTY", Document, "a property of the document", ""),
    row("DOCVARIABLE", Document, "a variable stored in the document", ""),
    row("EDITTIME", Document, "the minutes spent editing", ""),
    row("FILENAME", Document, "the file's name", "p with its path"),
    row("FILESIZE", Moment, "the file's size", "k in thousands of bytes|m in millions of bytes"),
    row("FILLIN", Prompt, "asks for text and shows it", ASKING),
    row("FORMCHECKBOX", Document, "a check box in a form", ""),
    row("FORMDROPDOWN", Document, "a drop-down list in a form", ""),
    row("FORMTEXT", Document, "a text box in a form", ""),
    row("GOTOBUTTON", Nothing, "a button that jumps to a place", ""),
    row("GREETINGLINE", Outside, "a greeting for a recipient", "c= the template|e= the text if there is no name|f= the template|l= the language"),
    row("HYPERLINK", Document, "a link", "l= the place in its target|m is an image map|n opens a new window|o= the tooltip|t= the frame to open it in|h is left out of the history"),
    row("IF", Document, "one of two texts, by a comparison", ""),
    row("INCLUDEPICTURE", Outside, "a picture from another file", "c= the filter|d keeps only the link"),
    row("INCLUDETEXT", Outside, "text from another file", "! leaves its fields as they are|c= the converter|e= the encoding|m= the media type|n= the namespaces|t= the XSLT|x= the XPath"),
    row("INDEX", Layout, "an index", "b= only for this bookmark|c= the number of columns|d= between chapter and page|e= between entry and page|f= only entries of this type|g= within a page range|h= the letter headings|k= before a cross-reference|l= between pages|p= only these letters|r runs subentries in|s= the chapter sequence|y sorts by reading|z= the language"),
    row("KEYWORDS", Document, "the document's keywords", ""),
    row("LASTSAVEDBY", Document, "who last saved the document in Word", ""),
    row("LINK", Outside, "content linked from another program", "a updates by itself|b as a bitmap|d keeps no copy|f= how it is formatted|h as HTML|p as a picture|r as RTF|t as text|u as Unicode text"),
    row("LISTNUM", Document, "a list number within a paragraph", "l= the level|s= starts at"),
    row("MACROBUTTON", Nothing, "a button for a macro, which docxrev never runs", ""),
    row("MERGEFIELD", Prompt, "a value from a mail-merge record", "b= text before a value|f= text after a value|m is a mapped name|v is vertical text"),
    row("MERGEREC", Outside, "the record's number in the data source", ""),
    row("MERGESEQ", Outside, "the record's number among those merged", ""),
    row("NEXT", Nothing, "moves to the next record", ""),
    row("NEXTIF", Nothing, "moves to the next record if a comparison holds", ""),
    row("NOTEREF", Document, "the number of a footnote or endnote", "f formatted as a note reference|h is a link|p adds above or below"),
    row("NUMCHARS", Document, "the number of characters", ""),
    row("NUMPAGES", Layout, "the number of pages", ""),
    row("NUMWORDS", Document, "the number of words", ""),
    row("PAGE", Layout, "this page's number", ""),
    row("PAGEREF", Layout, "the page that a bookmark is on", "h is a link|p says above or below on the same page"),
    row("PRINT", Nothing, "codes for the printer", "p= the PostScript scope"),
    row("PRINTDATE", Document, "when the document was last printed", CALENDARS),
    row("PRIVATE", Nothing, "data kept for a file converter", ""),
    row("QUOTE", Document, "literal text", ""),
    row("RD", Nothing, "adds another file to a table of contents or index", "f the path is relative"),
    row("REF", Document, "a cross-reference to a bookmark", "d= between the levels|f copies its notes and comments|h is a link|n its paragraph's own number|p adds above or below|r its paragraph's number, relative to here|t only the numbers and punctuation|w its paragraph's number in full"),
    row("REVNUM", Document, "how often the document has been saved", ""),
    row("SAVEDATE", Document, "when the document was last saved in Word", CALENDARS),
    row("SECTION", Document, "this section's number", ""),
    row("SECTIONPAGES", Layout, "the number of pages in this section", ""),
    row("SEQ", Document, "the next number in a sequence", "c repeats the last number|h counts but shows nothing|n takes the next number|r= restarts at|s= restarts after a heading of this level"),
    row("SET", Document, "gives a bookmark a value", ""),
    row("SKIPIF", Nothing, "skips the record if a comparison holds", ""),
    row("STYLEREF", Document, "the nearest text in a style", "l searches the page upwards|n its paragraph's own number|p adds above or below|r its paragraph's number, relative to here|s its paragraph's number without the words around it|t only the numbers and punctuation|w its paragraph's number in full"),
    row("SUBJECT", Document, "the document's subject", ""),
    row("SYMBOL", Document, "one character, by its code", "a the code is ANSI|f= the font|h leaves line spacing alone|j the code is Shift-JIS|s= the size in points|u the code is Unicode"),
    row("TA", Nothing, "marks an entry for a table of authorities", "b with a bold page number|c= the category|i with an italic page number|l= the long citation|r= the bookmark of its page range|s= the short citation"),
    row("TC", Nothing, "marks an entry for a table of contents", "f= the table it is for|l= the level|n without a page number"),
    row("TEMPLATE", Document, "the name of the document's template", "p with its path"),
    row("TIME", Moment, "the time", CLOCK),
    row("TITLE", Document, "the document's title", ""),
    row("TOA", Layout, "a table of authorities", "b= only for this bookmark|c= the category|d= between chapter and page|e= between entry and page|f drops the entries' formatting|g= within a page range|h shows the category's heading|l= between pages|p says passim for five pages or more|s= the chapter sequence"),
    row("TOC", Document, "a table of contents", "a= captions of this sequence, without their numbers|b= only for this bookmark|c= captions of this sequence|d= between chapter and page|f= TC fields of this type|h entries are links|l= TC fields of these levels|n= no page numbers at these levels|o= headings of these levels|p= between entry and page|s= the chapter sequence|t= paragraphs in these styles|u paragraphs with an outline level|w keeps tabs|x keeps line breaks|z no page numbers on the web"),
    row("USERADDRESS", Outside, "the user's address, from Word's options", ""),
    row("USERINITIALS", Moment, "the user's initials", ""),
    row("USERNAME", Moment, "the user's name", ""),
    row("XE", Nothing, "marks an entry for an index", "b with a bold page number|f= the index it is for|i with an italic page number|r= the bookmark of its page range|t= text in place of the page|y= its reading"),
    row("ADDIN", Outside, "a citation or other data that an add-in keeps", ""),
    row("AUTONUM", Document, "a paragraph number, in the manner of Word 6", "s= after the number"),
    row("AUTONUMLGL", Document, "a legal paragraph number, in the manner of Word 6", "e without the last full stop|s= after the number"),
    row("AUTONUMOUT", Document, "an outline number, in the manner of Word 6", ""),
    row("BARCODE", Layout, "a postal bar code", "b the address is a bookmark|f= the facing mark|u is a US address"),
    row("EQ", Document, "an equation, in the manner of Word 6", ""),
    row("INFO", Document, "the information that its first argument names", ""),
];

impl FieldType {
    pub fn named(name: &str) -> Option<&'static FieldType> {
        TYPES.iter().find(|row| row.name.eq_ignore_ascii_case(name))
    }

    /// Whether a switch takes an argument, and what it means.
    pub fn switch(&self, letter: char) -> Option<(bool, &'static str)> {
        let (head, meaning) = self.switches.split('|').find(|switch| switch.starts_with(letter))?.split_once(' ')?;
        Some((head.ends_with('='), meaning))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_every_type_as_the_table_has_it() {
        assert_eq!(TYPES.len(), 1 + 72 + 7, "the formula, the standard's types, and Word's others");
        let manual = include_str!("../../docs/fields.md");
        for row in TYPES {
            let computed = match row.origin {
                Document => "yes",
                Moment => "on request",
                Prompt => "from a value you give",
                Layout => "no: needs layout",
                Outside => "no: needs outside data",
                Nothing => "has no result",
            };
            let line = format!("| `{}` | {} | {computed} |", row.name, row.meaning);
            assert!(manual.contains(&line), "docs/fields.md lacks: {line}");
        }
    }
}
