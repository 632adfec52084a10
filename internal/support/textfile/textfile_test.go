package textfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

func ExampleDecode() {
	text, _ := Decode([]byte("2\xd73 \x96 1\r\n"))
	fmt.Printf("%q\n", text)
	_, err := Decode([]byte("%PDF-1.7"))
	fmt.Println(err)
	// Output:
	// "2×3 – 1\n"
	// not a text file: this is a PDF document; copy its text into a plain text file
}

func TestDecodeUnicode(t *testing.T) {
	for _, want := range []string{"x", "param σ = 0.3 # 𝜎\nshow σ\n", "日付,一年\n1,2\n", "Дата;Ставка\n"} {
		for _, mark := range []string{"", byteOrderMark} {
			for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
				text := mark + strings.ReplaceAll(want, "\n", lineEnd)
				files := [][]byte{[]byte(text)}
				for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
					in16, _ := binary.Append(nil, order, utf16.Encode([]rune(text)))
					in32, _ := binary.Append(nil, order, []rune(text))
					files = append(files, in16, in32)
				}
				for _, data := range files {
					if got, err := Decode(data); got != want {
						t.Errorf("% x gives %q, %v; want %q", data, got, err, want)
					}
				}
			}
		}
	}
}

func TestDecodeBytes(t *testing.T) {
	for data, want := range map[string]string{
		"":                         "",
		"\x80 \x93a\x94\xa0\xb5":   "€ “a”\u00a0µ",
		"\ufeffσ\n# caf\xe9\n":     "σ\n# café\n",
		"\xb5\n2\xd7\x961":         "µ\n2×–1",
		"a\r\r\nb\x1a":             "a\nb",
		"\xff\xfe":                 "",
		"PAR1,PAR2\n\x1b[1m 1,2\n": "PAR1,PAR2\n\x1b[1m 1,2\n",
	} {
		if got, err := Decode([]byte(data)); got != want || err != nil {
			t.Errorf("%q gives %q, %v; want %q", data, got, err, want)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	noise := make([]byte, 4096)
	rand.NewChaCha8([32]byte{}).Read(noise)
	for data, want := range map[string]string{
		"PK\x03\x04....xl/workbook.xml": "Excel workbook",
		"PK\x03\x04....a.txt":           "zip archive",
		"\xd0\xcf\x11\xe0\xa1\xb1":      "old Excel",
		"\xff\xfea\x00b":                "cut short",
		"\x00\x00\x00\x00":              "binary",
		string(noise):                   "binary",
	} {
		if _, err := Decode([]byte(data)); !errors.Is(err, ErrNotText) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q gives %v, want a word of %q", data, err, want)
		}
	}
}

func TestDecodeGivesThePlaceOfDamage(t *testing.T) {
	const before = "param a = 1\r\n# 𝜎 "
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, mark := range []string{"", byteOrderMark} {
			in16 := func(units ...uint16) []byte {
				data, _ := binary.Append(nil, order, append(utf16.Encode([]rune(mark+before)), units...))
				return data
			}
			in32 := func(units ...rune) []byte {
				data, _ := binary.Append(nil, order, append([]rune(mark+before), units...))
				return data
			}
			for want, data := range map[string][]byte{
				"0xd835 is half":             in16(0xd835, 'x'),
				"0xd836 is half":             in16(0xd836),
				"0xdf0e is half":             in16(0xdf0e, 0xd835, 'x'),
				"0xd837 is half":             in32(0xd837, 0xdf0e),
				"0x110000 is no character":   in32(0x110000, 'x'),
				"0xffffffff is no character": in32(-1, 'x'),
				"the last character is cut":  append(in16(), 'x'),
				"the last character":         append(in32(), 'x', 0),
			} {
				_, err := Decode(data)
				if !errors.Is(err, ErrNotText) || !strings.Contains(err.Error(), "line 2, column 5: "+want) {
					t.Errorf("% x gives %v, want %q", data, err, want)
				}
			}
			// The replacement character is a character like any other.
			if text, err := Decode(in16(0xfffd)); !strings.HasSuffix(text, "\ufffd") {
				t.Errorf("U+FFFD gives %q, %v", text, err)
			}
		}
	}
}

func writing(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expectContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestReplace(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, Replace("out", writing("old")))
	failure := errors.New("no more")
	err := Replace("out", func(w io.Writer) error {
		must(t, writing(strings.Repeat("x", 1<<16))(w))
		expectContent(t, "out", "old")
		return failure
	})
	if !errors.Is(err, failure) {
		t.Errorf("got %v, want the writer's error", err)
	}
	if err := Replace("out", writing("new"), "absent", "./out"); !errors.Is(err, ErrIsInput) {
		t.Errorf("got %v, want ErrIsInput", err)
	}
	expectContent(t, "out", "old")
	must(t, Replace("out", writing("new"), "absent"))
	expectContent(t, "out", "new")
	if entries, _ := os.ReadDir("."); len(entries) != 1 {
		t.Errorf("files are left behind: %v", entries)
	}
	must(t, os.WriteFile("locked", nil, 0o444))
	for path, want := range map[string]string{".": "is a directory", "no/out": "no directory no", "": "names no file", "locked": "read-only"} {
		if err := CheckOutput(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("CheckOutput(%q) = %v, want a word of %q", path, err, want)
		}
	}
}

func TestReplaceKeepsLinksAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links and permission bits")
	}
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("sub", 0o777))
	link := filepath.Join("sub", "link")
	must(t, os.Symlink("../target", link))
	must(t, Replace(link, writing("through a dangling link")))
	must(t, os.Chmod("target", 0o662))
	must(t, Replace(link, writing("new")))
	expectContent(t, "target", "new")
	if info, err := os.Stat("target"); err != nil || info.Mode().Perm() != 0o662 {
		t.Errorf("the permissions are lost: %v, %v", info, err)
	}
	must(t, os.Link("target", "hard"))
	for _, path := range []string{link, "hard"} {
		if err := CheckOutput(path, "target"); !errors.Is(err, ErrIsInput) {
			t.Errorf("CheckOutput(%q) = %v, want ErrIsInput", path, err)
		}
	}
}

func TestDecodeNoticesBytesOutOfStep(t *testing.T) {
	encode := func(text string) []byte {
		data, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune(byteOrderMark+text)))
		return data
	}
	whole := encode("# a comment\nshow a = 1\n")
	for _, c := range []struct {
		data []byte
		want string
	}{
		{slices.Concat(whole[:8], whole[9:len(whole)-1]), "a byte is missing"},
		{append(encode("show a = 1\n# end"), "\nshow z = 1\n"...), "line 2, column 6: the rest was added"},
		{append(encode("date,a\r\n"), "2,0.02\r\n"...), "line 2, column 1: the rest was added"},
	} {
		if _, err := Decode(c.data); !errors.Is(err, ErrNotText) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("% x gives %v, want %q", c.data, err, c.want)
		}
	}
	// These end in bytes that look like ASCII.
	for _, text := range []string{"# ਪਰਮਲ", "# 中文字上\n", "# 中文字上"} {
		if got, err := Decode(encode(text)); got != text {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
}
