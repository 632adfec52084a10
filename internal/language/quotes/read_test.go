package quotes

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"golang.org/x/text/encoding/unicode"
)

var wanted = []string{"rate_1y", "index"}

const (
	head  = "date,rate_1y,index\n"
	early = "2015-03-02,-0.25,3632.5\n"
	late  = "2015-03-27,,3640\n"
	clean = head + early + late
)

func utf16(text string) string {
	s, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	return s
}

func dated(a, b string) string { return head + `"` + a + `",-0.25,3632.5` + "\n" + `"` + b + `",,3640` }

// sameTable has synthetic files that all hold the table of clean.
var sameTable = map[string]string{
	"clean":             clean,
	"byte-order mark":   "\ufeff" + clean,
	"UTF-16 with tabs":  utf16(strings.NewReplacer(",", "\t", "\n", "\r\n").Replace(clean)),
	"Windows-1252":      "Datum;rate_1y;index\r\n2. M\xe4rz 2015;\x960,25;3\xa0632,5\r\n27. M\xe4rz 2015;;3\xa0640\r\n",
	"old Mac":           strings.ReplaceAll(clean, "\n", "\r"),
	"sep line":          "sep=;\n" + strings.ReplaceAll(clean, ",", ";"),
	"aligned by spaces": "date  rate_1y  index \n2015-03-02  -0.25  3632.5\n2015-03-27  NA  3640\n",
	"decimal comma":     "date;rate_1y;index\n2015-03-02;-0,25;3.632,5\n2015-03-27;;3.640\n",
	"quoted thousands":  head + "2015-03-02,-0.25,\"3,632.5\"\n2015-03-27,#N/A, \"3,640\" \n",
	"Swiss":             head + "2015-03-02,−0.25,3'632.5\n2015-03-27,n/a,3’640\n",
	"accounting":        head + "2015-03-02,(0.25),$3632.50\n2015-03-27,-,3.64E+03\n",
	"trailing minus":    head + "2015-03-02,0.25-,3632.5\n" + late,
	"commented row":     "id," + head + "a," + early + "#b,2015-03-03,1,2\nc," + late,
	"labels with #":     "id," + head + "#1," + early + "#2," + late,
	"titles":            "The \"index, and rate_1y\n\"Stray mark\nindex,closing\n,,\n" + clean,
	"comments":          "```csv\n# Columns: date, rate_1y, index\n" + head + early + "# 2015-03-03,1,2\n \n" + late + "```\n",
	"commented header":  "# " + clean,
	"units and footers": head + "unit,%,points\nfactor,1,1\n" + early + late + "Total,-0.25,7272.5\nSource: a bank, 2015\n2 rows selected\n",
	"repeated header":   head + early + head + late,
	"empty columns":     ",date,rate_1y,index,,\n,2015-03-02,-0.25,3632.5,,\n,2015-03-27,,3640\n,,,,,\n",
	"trailing commas":   head + "2015-03-02,-0.25,3632.5,\n2015-03-27,,3640,\n",
	"dates last":        " INDEX ,Rate 1Y,when\n3640,,2015-03-27\n3632.5,-0.25,2015-03-02\n",
	"missing first":     "rate_1y,date,index\n-0.25,2015-03-02,3632.5\n#N/A,2015-03-27,3640\n",
	"unused junk":       "id,date,rate_1y,note,index,note,expiry\n42001,2015-03-02,-0.25,\"a,\n\"\"b\"\"\",3632.5,5%,2016-01-01\n42002,2015-03-27,,inf,3640,\"1,5\",2016-01-01\n",
	"unnamed dates":     ",rate_1y,index\n" + early + late,
	"times":             dated("2015-03-02T23:30:00-05:00", "2015-03-27 5:30 PM CET"),
	"compact":           dated("20150302", "20150327"),
	"day first":         dated("02/03/2015", "27/03/2015"),
	"month first":       dated("3/2/2015", "3/27/2015 0:00"),
	"two-digit years":   dated("02.03.15", "27.03.15"),
	"month names":       dated("Monday, March 2nd, 2015", "27-Mar-2015"),
	"short names":       dated("02-Mar-15", "27-Mar-15"),
	"run together":      dated("02MAR2015", "2015年3月27日"),
	"serials":           dated("42065", "42090.75"),
}

func TestSameTable(t *testing.T) {
	want := &Table{
		Dates: []string{"2015-03-02", "2015-03-27"}, Columns: wanted,
		Values: [][]float64{{-0.25, 3632.5}, {math.NaN(), 3640}},
	}
	for name, text := range sameTable {
		got, err := Read([]byte(text), Options{Columns: wanted})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.IgnoreFields(Table{}, "Unused", "Notes")); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

var refused = []struct {
	text        string
	kind        Kind
	row, column int
	mention     string
}{
	{"", NoTable, 0, 0, "empty"},
	{"PK\x03\x04", NoTable, 0, 0, "not a text file"},
	{"date,a\n2015-03-02,1\n", NoTable, 0, 0, "rate_1y"},
	{head, NoTable, 1, 0, "no rows"},
	{"rate_1y,index\n1,2\n", NoTable, 1, 0, "no column holds dates"},
	{"name,2015-03-02\nrate_1y,1\nindex,2\n", NoTable, 3, 0, "a row for each date"},
	{clean + "date,index,rate_1y\n2015-03-30,3600,0.1\n", NoTable, 4, 0, "one table"},
	{"date,x,index\n" + early + head + late, NoTable, 2, 1, "one table"},
	{dated("03/04/2015", "04/04/2015"), Ambiguous, 2, 1, "--date-order"},
	{dated("15/03/02", "15/03/27"), Ambiguous, 2, 1, "--date-order"},
	{head + "2015-03-02,1,\"1,234\"\n", Ambiguous, 2, 3, "--decimal"},
	{"date;index\n2015-03-02;1.234\n", Ambiguous, 2, 2, "--decimal"},
	{"date;index\n2015-03-02;1.25\n2015-03-03;1,234\n", Ambiguous, 3, 2, "--decimal"},
	{head + "2015-03-02,1.5%,1\n", Ambiguous, 2, 2, "--percent"},
	{"index,date;rate_1y\n", Ambiguous, 1, 0, "--delimiter"},
	{"from,to,index\n2015-03-02,2015-03-03,1\n", Ambiguous, 1, 2, `"date"`},
	{clean + "2 Mar 2015,1,2\n", Repeated, 4, 1, "row 2"},
	{"date,index,Index\n2015-03-02,1,2\n", Repeated, 1, 3, "column 2"},
	{clean + "2015-03-30,0.1", Ragged, 4, 3, "cut short"},
	{"rate_1y,index,date\n1,2,2015-03-02\n0.1,36", Ragged, 3, 3, "cut short"},
	{head + "2015-03-02,0.1,3,632.5\n", Ragged, 2, 4, "quotation marks"},
	{clean + "2015-03-30,1,234,\n", Ragged, 4, 4, "quotation marks"},
	{clean + "2015-03", Ragged, 4, 2, "cut short"},
	{"date,index,\n2015-03-02,5\n2015-03-03,1,234\n", Ragged, 3, 3, "quotation marks"},
	{"index,date\n1,2015-03-02\n2,2015-03", BadDate, 3, 2, "day of the month"},
	{"date,index\n2015-03-02,1\n3 Mrach 2015,2\n", BadDate, 3, 1, "not a date"},
	{clean + "2015-0", BadDate, 4, 1, "not a date"},
	{clean + "2015-02-30,1,2\n", BadDate, 4, 1, "not a date"},
	{clean + "30 Mrach 2015,1,2\n", BadDate, 4, 1, "not a date"},
	{head + early + "ditto,1,2\n" + late, BadDate, 3, 1, "not a date"},
	{clean + ",1,2\n", BadDate, 4, 1, "no date"},
	{dated("27/03/2015", "03/28/2015"), BadDate, 3, 1, "different orders"},
	{clean + "2015-03-30,Inf,1\n", BadNumber, 4, 2, "finite"},
	{clean + "2015-03-30,1e999,1\n", BadNumber, 4, 2, "finite"},
	{clean + "2015-03-30,1,\"36", BadNumber, 4, 3, "finite"},
	{clean + "2015-03-30,1²,1\n", BadNumber, 4, 2, "finite"},
	{clean + "2015-03-30,1 2,1\n", BadNumber, 4, 2, "finite"},
	{clean + "2015-03-30,\"0,5\",1\n", BadNumber, 4, 2, "different decimal marks"},
}

func TestRefused(t *testing.T) {
	for _, c := range refused {
		table, err := Read([]byte(c.text), Options{Columns: wanted})
		e, ok := errors.AsType[*Error](err)
		if !ok {
			t.Errorf("%q: got %v, %v", c.text, table, err)
		} else if e.Kind != c.kind || e.Row != c.row || e.Column != c.column || !strings.Contains(e.Error(), c.mention) {
			t.Errorf("%q: got kind %d, %q; want kind %d at %d:%d with %q", c.text, e.Kind, e, c.kind, c.row, c.column, c.mention)
		}
	}
}

func TestSettled(t *testing.T) {
	for _, c := range []struct {
		row   string
		opt   Options
		date  string // empty if the setting contradicts the row
		value float64
	}{
		{"03/04/05;1", Options{DateOrder: DMY}, "2005-04-03", 1},
		{"03/04/05;1", Options{DateOrder: MDY}, "2005-03-04", 1},
		{"03/04/05;1", Options{DateOrder: YMD}, "2003-04-05", 1},
		{"2015-03-04;1", Options{DateOrder: DMY}, "2015-03-04", 1},
		{"27/03/2015;1", Options{DateOrder: MDY}, "", 0},
		{"Mar 2015;1,234", Options{Decimal: Point}, "2015-03-01", 1234},
		{"1999;1,234", Options{Decimal: Comma}, "1999", 1.234},
		{"7;1,5", Options{Decimal: Point}, "", 0},
		{"7;1.1 %", Options{Percent: Number}, "7", 1.1},
		{"7;1.1 %", Options{Percent: Fraction}, "7", 0.011},
		{"7;12,34,567", Options{Delimiter: ';'}, "7", 1234567},
		{"7;1", Options{Delimiter: '\t'}, "", 0},
	} {
		c.opt.Columns = wanted
		got, err := Read([]byte("date;index\n"+c.row), c.opt)
		if (err != nil) != (c.date == "") || err == nil && (got.Dates[0] != c.date || got.Values[0][0] != c.value) {
			t.Errorf("%v: got %v, %v", c, got, err)
		}
	}
}

func TestNames(t *testing.T) {
	for _, c := range []struct {
		text    string
		columns []string
		want    []float64
	}{
		{"date,P,p\n2015-03-02,1,2\n", []string{"p", "P"}, []float64{2, 1}},
		{"date,1,2\n2015-03-02,2,1\n", []string{"1", "2"}, []float64{2, 1}},
		{"day,1,2\n7,2,1\n", []string{"1", "2"}, []float64{2, 1}},
		{"date,a b,a_b\n2015-03-02,1,2\n", []string{"a_b"}, []float64{2}},
		{"date,Σ,\"x, y\"\n2015-03-02,1,2\n", []string{"σ", "x, y"}, []float64{1, 2}},
	} {
		got, err := Read([]byte(c.text), Options{Columns: c.columns})
		if err != nil || !cmp.Equal(got.Values, [][]float64{c.want}) {
			t.Errorf("%q: got %v, %v; want %v", c.text, got, err, c.want)
		}
	}
}

func TestCutInsideTheLastQuote(t *testing.T) {
	for end, notes := range map[string]int{"36": 1, "": 1, "36\n": 0, "3641": 0} {
		got, err := Read([]byte(clean+"2015-03-30,0.1,"+end), Options{Columns: wanted})
		if err != nil || len(got.Notes) != notes {
			t.Errorf("%q: got %v, %v; want %d notes", end, got, err, notes)
		}
	}
}

func TestQuoteThatVanishesIsNoted(t *testing.T) {
	table, err := Read([]byte("date,a\n1,1e-400\n2,0.0e-400\n3,1e-320\n"), Options{Columns: []string{"a"}})
	if err != nil || len(table.Notes) != 1 || !strings.Contains(table.Notes[0].String(), "took 1e-400 under a as 0") {
		t.Errorf("got %+v, %v", table, err)
	}
}
