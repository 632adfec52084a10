package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// A wide encoding has code units of several bytes.
type wide struct {
	mark  string
	size  int // bytes in a code unit
	order binary.ByteOrder
}

// wideEncoding recognises UTF-16 and UTF-32 by the byte-order mark or, without
// one, by ASCII characters, which appear as a low byte among zeros.
func wideEncoding(data []byte) (wide, bool) {
	candidates := []wide{ // the mark of UTF-32LE starts with that of UTF-16LE
		{"\xff\xfe\x00\x00", 4, binary.LittleEndian},
		{"\x00\x00\xfe\xff", 4, binary.BigEndian},
		{"\xff\xfe", 2, binary.LittleEndian},
		{"\xfe\xff", 2, binary.BigEndian},
	}
	for _, w := range candidates {
		if bytes.HasPrefix(data, []byte(w.mark)) {
			return w, true
		}
	}
	sample := data[:min(len(data), 1<<16)]
	var best wide
	bestShare := 0.1 // a text in another script still has its digits, spaces and line ends
	for _, w := range candidates {
		if share := w.asciiShare(sample); share > bestShare {
			best, bestShare = w, share
		}
	}
	return best, best.size > 0
}

// asciiShare returns the share of code units that are ASCII characters.
func (w wide) asciiShare(data []byte) float64 {
	units, ascii := len(data)/w.size, 0
	for i := range units {
		if c := w.unit(data[i*w.size:]); c >= '\t' && c < utf8.RuneSelf {
			ascii++
		}
	}
	return float64(ascii) / float64(max(units, 1))
}

// These are what a line end and a byte-order mark of UTF-16 become if they are read one
// byte out of step. Unicode has no such characters.
const (
	swappedLineEnd = 0x0a00
	swappedMark    = 0xfffe
)

// narrowTail returns the length of the plain ASCII lines at the end of little-endian
// UTF-16, which a shell's >> leaves there. They would pass for Chinese characters and a
// last one from an Indian script.
func (w wide) narrowTail(data []byte) int {
	const shortest = 6
	if w.size != 2 || w.order != binary.LittleEndian || !bytes.HasSuffix(data, []byte("\n")) {
		return 0
	}
	n := 0
	for _, c := range slices.Backward(data) {
		if c >= utf8.RuneSelf || c < '\t' {
			break
		}
		n++
	}
	if n < shortest || data[len(data)-3] == '\n' { // or else the script is Indian before, too
		return 0
	}
	return n
}

// decode returns the text up to the first damage, and what that is. The decoders
// of golang.org/x/text would put U+FFFD in its place without a word.
func (w wide) decode(data []byte) (string, error) {
	var text strings.Builder
	text.Grow(len(data) / w.size)
	tail := w.narrowTail(data)
	data = data[:len(data)-tail]
	for len(data) >= w.size {
		unit := w.unit(data)
		data = data[w.size:]
		r := rune(unit)
		if w.size == 2 && utf16.IsSurrogate(r) && len(data) >= w.size {
			if pair := utf16.DecodeRune(r, rune(w.unit(data))); pair != utf8.RuneError {
				r = pair
				data = data[w.size:]
			}
		}
		switch {
		case utf16.IsSurrogate(r):
			return text.String(), fmt.Errorf("%#x is half of a surrogate pair", unit)
		case !utf8.ValidRune(r):
			return text.String(), fmt.Errorf("%#x is no character", unit)
		case r == swappedLineEnd || r == swappedMark:
			return text.String(), errors.New("a byte is missing before this place, or the byte order changes")
		}
		text.WriteRune(r)
	}
	if tail > 0 {
		return text.String(), errors.New("the rest was added in another encoding")
	}
	if len(data) > 0 {
		return text.String(), errors.New("the last character is cut short")
	}
	return text.String(), nil
}

// unit returns the first code unit of data.
func (w wide) unit(data []byte) uint32 {
	if w.size == 2 {
		return uint32(w.order.Uint16(data))
	}
	return w.order.Uint32(data)
}
