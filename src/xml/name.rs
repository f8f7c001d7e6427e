//! Names as (namespace, local name) pairs, whatever prefix a file uses. Strict and Transitional share them.

/// A namespace that docxrev understands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ns {
    /// No namespace: most attributes outside WordprocessingML.
    None,
    Xml,
    Mc,
    W,
    W14,
    W15,
    W16Cid,
    W16Cex,
    W16Du,
    R,
    M,
    A,
    Wp,
    V,
    /// The namespaces of shapes and groups, understood as far as finding their text boxes.
    Shapes,
    Other,
}

/// Each namespace with its customary prefix and its Transitional URI.
const NAMESPACES: &[(Ns, &str, &str)] = &[
    (Ns::None, "", ""),
    (Ns::Xml, "xml", "http://www.w3.org/XML/1998/namespace"),
    (Ns::Mc, "mc", "http://schemas.openxmlformats.org/markup-compatibility/2006"),
    (Ns::W, "w", "http://schemas.openxmlformats.org/wordprocessingml/2006/main"),
    (Ns::W14, "w14", "http://schemas.microsoft.com/office/word/2010/wordml"),
    (Ns::W15, "w15", "http://schemas.microsoft.com/office/word/2012/wordml"),
    (Ns::W16Cid, "w16cid", "http://schemas.microsoft.com/office/word/2016/wordml/cid"),
    (Ns::W16Cex, "w16cex", "http://schemas.microsoft.com/office/word/2018/wordml/cex"),
    (Ns::W16Du, "w16du", "http://schemas.microsoft.com/office/word/2023/wordml/word16du"),
    (Ns::R, "r", "http://schemas.openxmlformats.org/officeDocument/2006/relationships"),
    (Ns::M, "m", "http://schemas.openxmlformats.org/officeDocument/2006/math"),
    (Ns::A, "a", "http://schemas.openxmlformats.org/drawingml/2006/main"),
    (Ns::Wp, "wp", "http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing"),
    (Ns::V, "v", "urn:schemas-microsoft-com:vml"),
    (Ns::Shapes, "o", "urn:schemas-microsoft-com:office:office"),
    (Ns::Shapes, "w10", "urn:schemas-microsoft-com:office:word"),
    (Ns::Shapes, "wne", "http://schemas.microsoft.com/office/word/2006/wordml"),
    (Ns::Shapes, "wps", "http://schemas.microsoft.com/office/word/2010/wordprocessingShape"),
    (Ns::Shapes, "wpg", "http://schemas.microsoft.com/office/word/2010/wordprocessingGroup"),
    (Ns::Shapes, "wpc", "http://schemas.microsoft.com/office/word/2010/wordprocessingCanvas"),
    (Ns::Shapes, "wp14", "http://schemas.microsoft.com/office/word/2010/wordprocessingDrawing"),
];

const STRICT: &[(Ns, &str)] = &[
    (Ns::W, "http://purl.oclc.org/ooxml/wordprocessingml/main"),
    (Ns::R, "http://purl.oclc.org/ooxml/officeDocument/relationships"),
    (Ns::M, "http://purl.oclc.org/ooxml/officeDocument/math"),
    (Ns::A, "http://purl.oclc.org/ooxml/drawingml/main"),
    (Ns::Wp, "http://purl.oclc.org/ooxml/drawingml/wordprocessingDrawing"),
];

impl Ns {
    pub fn of(uri: &str) -> Ns {
        let known = NAMESPACES.iter().map(|&(ns, _, uri)| (ns, uri)).chain(STRICT.iter().copied());
        known.into_iter().find(|row| row.1 == uri).map_or(Ns::Other, |row| row.0)
    }

    pub fn prefix(self) -> &'static str {
        NAMESPACES.iter().find(|row| row.0 == self).map_or("", |row| row.1)
    }

    pub fn uri(self, strict: bool) -> &'static str {
        match STRICT.iter().find(|row| strict && row.0 == self) {
            Some(row) => row.1,
            None => NAMESPACES.iter().find(|row| row.0 == self).map_or("", |row| row.2),
        }
    }

    /// Whether older readers must be told to ignore it.
    pub(super) fn is_extension(self) -> bool {
        matches!(self, Ns::W14 | Ns::W15 | Ns::W16Cid | Ns::W16Cex | Ns::W16Du)
    }
}

/// An interned name. Local names outside the vocabulary below share one value for each namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(u16);

/// A name's low bits are its row in its namespace's vocabulary, and the rest are its namespace.
const ROW_BITS: u16 = 10;
const UNKNOWN: u16 = (1 << ROW_BITS) - 1;

impl Name {
    /// Character data that reads as it is written.
    pub(super) const TEXT: Name = Name::new(Ns::None, UNKNOWN - 1);
    /// Character data mixed with carriage returns, references, CDATA, comments or processing instructions.
    pub(super) const MIXED: Name = Name::new(Ns::None, UNKNOWN - 2);
    pub(super) const DOCUMENT: Name = Name::new(Ns::None, UNKNOWN - 3);

    const fn new(ns: Ns, row: u16) -> Name {
        Name((ns as u16) << ROW_BITS | row)
    }

    pub(super) fn intern(ns: Ns, local: &str) -> Name {
        match (ns, local) {
            // Strict files put a text box's content in one of two other namespaces.
            (Ns::Shapes | Ns::Wp, "txbxContent") => w::txbxContent,
            // [MS-DOCX] CT_RunTrackChange: what co-authors changed in conflict may be treated as tracked changes.
            (Ns::W14, "conflictIns") => w::ins,
            (Ns::W14, "conflictDel") => w::del,
            (Ns::W14, _) if let Some(range) = local.strip_prefix("customXmlConflict") => {
                Name::intern(Ns::W, &format!("customXml{range}"))
            }
            _ => Name::new(ns, locals(ns).iter().position(|known| *known == local).map_or(UNKNOWN, |row| row as u16)),
        }
    }

    pub fn ns(self) -> Ns {
        use Ns::*;
        [None, Xml, Mc, W, W14, W15, W16Cid, W16Cex, W16Du, R, M, A, Wp, V, Shapes, Other]
            [usize::from(self.0 >> ROW_BITS) % 16]
    }

    pub fn local(self) -> &'static str {
        locals(self.ns()).get(usize::from(self.0 & UNKNOWN)).copied().unwrap_or_default()
    }

    pub(super) fn is_text(self) -> bool {
        self == Name::TEXT || self == Name::MIXED
    }
}

/// Declares a module of constants for each namespace, spelled as the standard spells them.
macro_rules! vocabulary {
    ($($module:ident = $ns:ident: $($name:ident $(($local:literal))?)*;)*) => {
        $(#[allow(non_upper_case_globals, non_camel_case_types, clippy::upper_case_acronyms)]
        pub mod $module {
            use super::{Name, Ns};
            enum Position { $($name),* }
            $(pub const $name: Name = Name::new(Ns::$ns, Position::$name as u16);)*
            pub(super) const LOCALS: &[&str] = &[$(vocabulary!(@local $name $($local)?)),*];
            const _: () = assert!(LOCALS.len() < super::UNKNOWN as usize - 3);
        })*

        fn locals(ns: Ns) -> &'static [&'static str] {
            match ns {
                $(Ns::$ns => $module::LOCALS,)*
                _ => &[],
            }
        }
    };
    (@local $name:ident) => { stringify!($name) };
    (@local $name:ident $local:literal) => { $local };
}

vocabulary! {
    bare = None: id Extension Id Type Target TargetMode PartName ContentType Requires descr title name alt string;
    xml = Xml: space;
    mc = Mc: AlternateContent Choice Fallback Ignorable ProcessContent MustUnderstand;
    r = R: id;
    a = A: ext;
    wp = Wp: docPr;
    v = V: shape textpath;
    w14 = W14: paraId textId checkbox checked checkedState uncheckedState font val;
    w15 = W15: commentsEx commentEx paraId paraIdParent done people person author presenceInfo providerId userId
        dataBinding repeatingSection repeatingSectionItem;
    w16cid = W16Cid: commentsIds commentId paraId durableId;
    w16cex = W16Cex: commentsExtensible commentExtensible durableId dateUtc;
    w16du = W16Du: dateUtc;
    m = M: oMath oMathPara rPr r t val ctrlPr e f num den sSup sSub sSubSup sPre sup sub rad deg d nary func fName
        limLow limUpp lim m mr eqArr acc bar groupChr chr borderBox phant pos kind("type") begChr endChr sepChr;
    w = W:
        p r t pPr rPr val id author date
        document body footnote endnote comments comment txbxContent sectPr altChunk subDoc
        tbl tblPr tblPrEx tblGrid gridCol tr trPr tc tcPr tcW w gridSpan gridBefore hMerge vMerge vMergeOrig
        sdt sdtPr sdtEndPr sdtContent alias lock customXml customXmlPr smartTag smartTagPr hyperlink anchor tooltip
        delText instrText delInstrText tab ptab br cr noBreakHyphen softHyphen sym font char kind("type")
        drawing pict object contentPart ruby rt rubyBase
        footnoteReference endnoteReference footnoteRef endnoteRef customMarkFollows annotationRef
        footnotePr endnotePr numStart numRestart headerReference footerReference
        ins del moveFrom moveTo moveFromRangeStart moveFromRangeEnd moveToRangeStart moveToRangeEnd
        customXmlInsRangeStart customXmlInsRangeEnd customXmlDelRangeStart customXmlDelRangeEnd
        customXmlMoveFromRangeStart customXmlMoveFromRangeEnd customXmlMoveToRangeStart customXmlMoveToRangeEnd
        cellIns cellDel cellMerge numberingChange original
        rPrChange pPrChange sectPrChange tblPrChange tblPrExChange tblGridChange trPrChange tcPrChange
        bookmarkStart bookmarkEnd name colFirst colLast permStart permEnd ed edGrp proofErr
        commentRangeStart commentRangeEnd commentReference initials
        fldChar fldCharType fldSimple instr fldLock dirty ffData enabled calcOnExit entryMacro exitMacro helpText
        statusText checkBox checked default ddList result listEntry textInput maxLength format
        style styleId basedOn tblStyle tblStylePr tblLook firstRow docDefaults rPrDefault pPrDefault pStyle rStyle
        b i u strike dstrike vanish caps vertAlign highlight lang eastAsia bidi rtl rFonts ascii hAnsi hint
        jc ind left start right end hanging firstLine tabs pos leader outlineLvl spacing before after contextualSpacing
        numPr numId ilvl abstractNum abstractNumId num lvl lvlOverride startOverride numFmt lvlText lvlRestart lvlJc
        lvlPicBulletId isLgl suff numStyleLink styleLink
        trackRevisions documentProtection edit enforcement formProt docVars docVar decimalSymbol listSeparator
        removeDateAndTime removePersonalInformation writeProtection recommended next cs bCs iCs sz szCs fldData
        dataBinding xpath storeItemID prefixMappings showingPlcHdr temporary placeholder docPart docPartPr docPartBody
        tag text multiLine fullDate dateFormat lid storeMappedDataAs comboBox dropDownList listItem displayText value
        lastValue group picture equation citation bibliography docPartObj docPartList
        rsidRPr rsidDel rsidP rsidRDefault rsidTr rsidSect rsids rsid attachedTemplate mailMerge color separator continuationSeparator
        rsidR hdr ftr footnotes endnotes styles numbering nsid link shd;
}
