//! The worked examples of §17.16.3 and §17.16.4, with their errata put right.

use super::*;
use docx::{bookmark, table};

const NAMES: &str = r#"<p><bookmarkStart id="1" name="X"/>[4]<bookmarkEnd id="1"/><bookmarkStart id="2" name="Y"/>[2]<bookmarkEnd id="2"/><bookmarkStart id="3" name="Price"/>[26.5]<bookmarkEnd id="3"/></p>"#;

fn computed(docx: &Docx) -> Vec<String> {
    docx.open()
        .fields()
        .into_iter()
        .map(|field| field.computed.unwrap_or_else(|| format!("{:?}: {}", field.status, field.reason.unwrap())))
        .collect()
}

fn field(code: &str, language: &str) -> String {
    let code = code.replace('<', "&lt;").replace('>', "&gt;");
    format!(
        r#"<p>{{<r><rPr><lang val="{language}" eastAsia="{language}"/></rPr><instrText>{code}</instrText></r>|}}</p>"#
    )
}

/// Each line is a code, ` => `, and its result between bars. `wrap` makes a field of the code.
#[track_caller]
fn examples(language: &str, wrap: &dyn Fn(&str) -> String, lines: &str) {
    for (code, wanted) in lines.lines().map(|line| line.trim().split_once(" => ").unwrap()) {
        assert_eq!(format!("|{}|", computed(&Docx::new(&(field(&wrap(code), language) + NAMES)))[0]), wanted, "{code}");
    }
}

#[test]
fn formulas() {
    let lines = "=1/3 => |0.33|
        =1234 + 1234.560 + 1234. + .1234 => |3702.6834|
        =X + Y => |6|
        =((-1 + X^2) * 3 - Y)/2 => |21.5|
        =MOD(21,5) => |1|
        =MOD(21,-5) => |1|
        =MOD(-21,5) => |-1|
        =MOD(-21,-5) => |-1|
        =1.5*1.5 => |2.3|
        =10/4 => |2.5|
        =8-3-2 => |3|
        =9^.5 => |3|
        =200*15% => |30|
        =(1<2)+(1<>1)+(2>=2) => |2|
        =abs (-3) + INT(2.9) + SIGN(-8) => |4|
        =AND(1,0) + OR(1,0) + NOT(0) + TRUE + FALSE => |3|
        =MAX(1,X,3) * MIN(5,Y) + COUNT(7,8,9) => |11|
        =SUM(1,2) + PRODUCT(3,4) + AVERAGE(1,2) => |16.5|
        =ROUND(2.345,2) + ROUND(150,-2) => |202.35|
        =IF(X>3,10,20) => |10|
        =DEFINED(X) + DEFINED(Nothing) + DEFINED(1/0) => |1|
        =1/0 => |Broken: it divides by zero|
        =MOD(1,0) => |Broken: it divides by zero|
        =1+ => |Broken: it ends too soon|
        =1 2 => |Broken: an operator is missing|
        =(1 => |Broken: a closing bracket is missing|
        =Nothing => |Broken: the bookmark NOTHING is not defined|
        =SUM(ABOVE) => |Broken: ABOVE is not in a table|
        =99^99 => |Broken: a number in it is too large|";
    examples("en-US", &str::to_owned, lines);
}

#[test]
fn a_bookmark_may_hold_a_field_and_a_formula_may_nest_one() {
    assert_eq!(
        computed(&Docx::new(&format!(
            "<p>{}{{=Result * 10|}}{{={{=X|}}*2|}}</p>{NAMES}",
            bookmark("Result", "{=X + Y|}")
        ))),
        ["6", "60", "8", "4"]
    );
}

#[test]
fn the_document_chooses_the_separators() {
    let docx = Docx::new(r##"<p>{=SUM(1,5;1.000) \# "#.##0,00"|}</p>"##)
        .with("settings", r#"<decimalSymbol val=","/><listSeparator val=";"/>"#);
    assert_eq!(computed(&docx), ["1.001,50"]);
}

#[test]
fn cell_references() {
    let cells =
        table(&[&["[1]", "[10]"], &["[2]", "[20]"], &["[3]", "[30]"]]).replacen("[1]", &bookmark("Table1", "[1]"), 1);
    let codes = [
        "Table1 A1 + Table1 B1",
        "SUM(Table1 A1,Table1 B2,Table1 A3)",
        "SUM(Table1 B1:B3)",
        "SUM(Table1 b:b)",
        "SUM(Table1 A1:B2)",
        "SUM(Table1 1:1,Table1 2:2)",
        "SUM(Table1 A1:A3)",
    ];
    assert_eq!(
        computed(&Docx::new(&(cells + &codes.map(|code| format!("<p>{{={code}|}}</p>")).concat()))),
        ["11", "24", "60", "60", "33", "33", "6"]
    );
    assert_eq!(
        computed(&Docx::new(&table(&[&["[$1,200.50]", "[(200)]", "{=A1+B1|}", "{=Z9|}"]]))),
        ["$1,000.50", "Broken: Z9 is not in the table"]
    );
}

#[test]
fn a_direction_stops_at_the_first_cell_without_a_number() {
    let rows: &[&[&str]] = &[
        &["[12]", "{=COUNT(BELOW)|}", ""],
        &["", "[10]", ""],
        &["[2]", "[20]", "{=SUM(LEFT)|}"],
        &["[3]", "[xxx]", ""],
        &["{=AVERAGE(ABOVE)|}", "[40]", ""],
    ];
    assert_eq!(computed(&Docx::new(&table(rows))), ["2", "22", "2.5"]);
}

#[test]
fn numeric_pictures() {
    let lines = r###"=4+5 \# 00.00 => |09.00|
        =9+6 \# $### => |$ 15|
        =111053+111439 \# x## => |492|
        =1/8 \# 0.00x => |0.125|
        =3/4 \# .x => |.8|
        =95.4 \# $###.00 => |$ 95.40|
        =95.4 \# .00 => |.40|
        =2456800 \# $#,###,### => |$2,456,800|
        =80-90 \# -## => |-10|
        =90-80 \# -## => | 10|
        =90-80 \# +## => |+10|
        =80-90 \# +## => |-10|
        =33 \# ##% => |33%|
        =Price*15% \# "##0.00 'is the sales tax'" => |  3.98 is the sales tax|
        =1234.5 \# $#,##0.00;-$#,##0.00 => |$1,234.50|
        =-1234.5 \# $#,##0.00;-$#,##0.00 => |-$1,234.50|
        =0 \# $#,##0.00;-$#,##0.00;$0 => |$0|
        =-1234567 \# #,##0 => |-1,234,567|
        QUOTE "text" \# 0.00 => |text|"###;
    examples("en-US", &str::to_owned, lines);
    let total = r###"<p>{SEQ table|}{SEQ table|}{=456.34 \# "##0.00 'is the total of Table' `table`"|}</p>"###;
    assert_eq!(computed(&Docx::new(total))[2], "456.34 is the total of Table 2");
}

fn on(day: &'static str) -> impl Fn(&str) -> String {
    move |picture| format!(r#"QUOTE "{day}" \@ {picture}"#)
}

#[test]
fn date_pictures() {
    let lines = r#""M/d/yyyy" => |1/3/2006|
        "dddd, MMMM dd, yyyy" => |Tuesday, January 03, 2006|
        "MMMM d, yyyy" => |January 3, 2006|
        "M/d/yy" => |1/3/06|
        "yyyy-MM-dd" => |2006-01-03|
        "d-MMM-yy" => |3-Jan-06|
        "M.d.yyyy" => |1.3.2006|
        "MMM. d, yy" => |Jan. 3, 06|
        "d MMMM yyyy" => |3 January 2006|
        "MMMM yy" => |January 06|
        "MMM-yy" => |Jan-06|
        "M/d/yyyy h:mm am/pm" => |1/3/2006 5:28 PM|
        "M/d/yyyy h:mm:ss am/pm" => |1/3/2006 5:28:34 PM|
        "h:mm am/pm" => |5:28 PM|
        "h:mm:ss am/pm" => |5:28:34 PM|
        "HH:mm" => |17:28|
        "'Today is 'HH:mm:ss" => |Today is 17:28:34|
        "ddddd w" => |Tuesday3 w|
        "d" \* Ordinal => |3rd|"#;
    examples("en-US", &on("2006-01-03T17:28:34"), lines);
}

#[test]
fn languages_calendars_and_eras() {
    for (language, line) in [
        ("de-DE", r#""dddd, d. MMMM yyyy" => |Samstag, 31. Dezember 2005|"#),
        ("fr", r#""dddd d MMMM" => |samedi 31 décembre|"#),
        ("ru-RU", r#""d MMMM" => |31 декабря|"#),
        ("en-US", r#""dddd, MMMM dd, yyyy" \h => |AsSabt, Thoul Ki'dah 30, 1426|"#),
        ("he-IL", r#""d MMMM yyyy" \h => |30 כסלו 5766|"#),
        ("en-IN", r#""d MMMM yyyy" \s => |10 Pausa 1927|"#),
        ("ja-JP", r#""ggge年M月d日(aaa) gee ggE年O月A日" => |平成17年12月31日(土) H17 平十七年十二月三十一日|"#),
        ("zh-TW", r#""ggge EE bbbb" => |中華民國94 二〇〇五 2005|"#),
        ("th-TH", r#""ว ดดดด ปปปป bbbb" => |๓๑ ธันวาคม ๒๐๐๕ 2548|"#),
    ] {
        examples(language, &on("2005-12-31"), line);
    }
}

#[test]
fn general_formats() {
    let lines = r"1 AIUEO => |ア|
        54 ALPHABETIC => |BBB|
        52 alphabetic => |zz|
        123 Arabic => |123|
        12 ARABICABJAD => |ل|
        12 ARABICALPHA => |س|
        123 ArabicDash => |- 123 -|
        1 BAHTTEXT => |หนึ่งบาทถ้วน|
        1.25 BAHTTEXT => |หนึ่งบาทยี่สิบห้าสตางค์|
        123 CardText => |one hundred twenty-three|
        10 CHINESENUM1 => |十|
        123 CHINESENUM2 => |壹佰贰拾叁|
        123 CHINESENUM3 => |一百二十三|
        1 CHOSUNG => |ㄱ|
        12 CIRCLENUM => |⑫|
        123 DBCHAR => |１２３|
        12 DBNUM1 => |一二|
        12 DBNUM2 => |十二|
        12 DBNUM3 => |壱拾弐|
        12 DBNUM4 => |一二|
        1234.567 DollarText => |one thousand two hundred thirty-four and 57/100|
        12 GANADA => |타|
        12 GB1 => |⒓|
        12 GB2 => |⑿|
        12 GB3 => |12|
        12 GB4 => |12|
        123 HEBREW1 => |קכג|
        123 HEBREW2 => |תתתתתמ|
        355 Hex => |163|
        123 HINDIARABIC => |१२३|
        123 HINDICARDTEXT => |एक सौ तेईस|
        123 HINDILETTER1 => |ठठठठ|
        123 HINDILETTER2 => |ओओओओओओओ|
        12 IROHA => |ヲ|
        12 KANJINUM1 => |一二|
        12 KANJINUM2 => |十二|
        12 KANJINUM3 => |壱拾弐|
        32 Ordinal => |32nd|
        1234.567 OrdText => |one thousand two hundred thirty-fifth|
        123 Roman => |CXXIII|
        123 roman => |cxxiii|
        123 SBCHAR => |123|
        123 THAIARABIC => |๑๒๓|
        123 THAICARDTEXT => |หนึ่งร้อยยี่สิบสาม|
        30 THAILETTER => |ม|
        12 VIETCARDTEXT => |mười hai|
        1 ZODIAC1 => |甲|
        1 ZODIAC2 => |子|
        1 ZODIAC3 => |甲子|
        1 Klingon => |Broken: Klingon is not a format that Word knows|";
    let wrap = |example: &str| format!("={}", example.replace(' ', r" \* "));
    examples("en-US", &wrap, lines);
    examples("zh-TW", &wrap, "123 CHINESENUM2 => |壹佰貳拾參|");
    let cases = r#""mary smith" \* Caps => |Mary Smith|
        "marysmith" \* Caps => |Marysmith|
        "mary smith" \* FirstCap => |Mary smith|
        "Mary Smith" \* Lower => |mary smith|
        "Mary Smith" \* Upper => |MARY SMITH|"#;
    examples("en-US", &|rest| format!("USERNAME {rest}"), cases);
}

#[test]
fn charformat_and_mergeformat() {
    let updated = |code: &str, result: &str| {
        let mut review = open(&format!("<p>{{{code}|{result}}}</p>"));
        update_all(&mut review);
        body(&review).split_once('|').unwrap().1.replace("}</p>", "")
    };
    let (old, red) = ("[17:02:]<r><rPr><u/></rPr><t>32</t></r>", r#"<rPr><b/><color val="ED1C24"/></rPr>"#);
    assert_eq!(updated(r#"QUOTE "12:22:27" \* MERGEFORMAT"#, old), "[12:22:]<r><rPr><u/></rPr><t>27</t></r>");
    assert_eq!(updated(r#"QUOTE "12:22:27""#, old), "[12:22:27]");
    assert_eq!(
        updated(&format!(r#" <r>{red}<instrText>Q</instrText></r>UOTE "1/4/2006" \* CHARFORMAT"#), old),
        format!("<r>{red}<t>1/4/2006</t></r>")
    );
}
