package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// ErrNotText is wrapped by every error of [Decode].
var ErrNotText = errors.New("not a text file")

const byteOrderMark = "\ufeff"

// Decode returns the text that data holds, as valid UTF-8 with "\n" for every
// line end (CRLF and a lone CR too) and no byte-order mark.
//
// It reads UTF-8, and UTF-16 and UTF-32 in either byte order, with or without
// a mark. Lines that are none of these are read as Windows-1252. For damaged
// UTF-16 or UTF-32 the error gives the place; for a spreadsheet, a PDF or any
// other binary file, it says what the file is.
func Decode(data []byte) (string, error) {
	for _, f := range formats {
		if f.matches(data) {
			return "", fmt.Errorf("%w: this is %s", ErrNotText, f.what)
		}
	}
	var text string
	if w, ok := wideEncoding(data); ok {
		var err error
		text, err = w.decode(data)
		if err != nil {
			line, column := endOf(text)
			return "", fmt.Errorf("%w: it starts as UTF-%d but is damaged on line %d, column %d: %v", ErrNotText, 8*w.size, line, column, err)
		}
	} else {
		text = decodeNarrow(data)
	}
	if before, _, found := strings.Cut(text, "\x00"); found {
		line, _ := endOf(before)
		return "", fmt.Errorf("%w: it holds binary data, with a NUL byte on line %d", ErrNotText, line)
	}
	if looksBinary(text) {
		return "", fmt.Errorf("%w: it holds binary data", ErrNotText)
	}
	return normalise(text), nil
}

// normalise removes the marks at the ends of a text, and unifies its line ends.
func normalise(text string) string {
	text = strings.TrimLeft(text, byteOrderMark)
	text = strings.TrimSuffix(text, "\x1a")         // the end-of-file mark of DOS
	text = strings.ReplaceAll(text, "\r\r\n", "\n") // CRLF, translated twice
	text = strings.ReplaceAll(text, "\r\n", "\n")
	return strings.ReplaceAll(text, "\r", "\n")
}

// endOf returns the line and the column, from 1, of what would follow a text.
func endOf(text string) (line, column int) {
	text = normalise(text)
	last := text[strings.LastIndexByte(text, '\n')+1:]
	return 1 + strings.Count(text, "\n"), 1 + utf8.RuneCountInString(last)
}

// Guessed reports whether [Decode] reads part of data as Windows-1252, which is
// wrong for a file in another legacy encoding.
func Guessed(data []byte) bool {
	_, isWide := wideEncoding(data)
	return !isWide && !utf8.Valid(data)
}

// decodeNarrow reads UTF-8 or Windows-1252. A file that one editor wrote and
// another appended to can be both, so each line is judged by itself, and a
// line that is not UTF-8 is Windows-1252 as a whole.
func decodeNarrow(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var b strings.Builder
	for line := range bytes.Lines(bytes.TrimPrefix(data, []byte(byteOrderMark))) {
		// Before a space or a dash, the × of Windows-1252 passes for a Hebrew letter.
		if utf8.Valid(line) && bytes.IndexByte(line, 0xd7) < 0 {
			b.Write(line)
			continue
		}
		for _, c := range line {
			b.WriteRune(charmap.Windows1252.DecodeByte(c))
		}
	}
	return b.String()
}

// looksBinary reports whether text has more control characters than an accident
// explains.
func looksBinary(text string) bool {
	controls := 0
	for i := range len(text) {
		if c := text[i]; c < ' ' && (c < '\t' || c > '\r') {
			controls++
		}
	}
	return controls > 4+len(text)/20
}

// A format is a kind of file that users mistake for text.
type format struct {
	prefix   string
	contains string
	what     string
}

func (f format) matches(data []byte) bool {
	return bytes.HasPrefix(data, []byte(f.prefix)) && bytes.Contains(data, []byte(f.contains))
}

var formats = [...]format{
	{"PK\x03\x04", "xl/work", "an Excel workbook (.xlsx); save the sheet as CSV"},
	{"PK\x03\x04", "word/document", "a Word document; save it as plain text"},
	{"PK\x03\x04", "opendocument.spreadsheet", "an OpenDocument spreadsheet (.ods); save the sheet as CSV"},
	{"PK\x03\x04", "", "a zip archive; unpack it first"},
	{"PK\x05\x06", "", "an empty zip archive"},
	{"\xd0\xcf\x11\xe0", "", "an old Excel or Word file; save it as CSV or plain text"},
	{"%PDF-", "", "a PDF document; copy its text into a plain text file"},
	{`{\rtf`, "", "a rich text (RTF) document; save it as plain text"},
	{"\x1f\x8b", "", "a gzip archive; unpack it first"},
	{"\xfd7zXZ\x00", "", "an xz archive; unpack it first"},
	{"\x28\xb5\x2f\xfd", "", "a zstd archive; unpack it first"},
	{"\x89PNG", "", "a PNG image"},
	{"\xff\xd8\xff", "", "a JPEG image"},
	{"PAR1", "\x00", "a Parquet table; export it as CSV"},
	{"SQLite format 3\x00", "", "an SQLite database; export the table as CSV"},
	{"\x7fELF", "", "a compiled program"},
}
