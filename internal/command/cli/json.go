package cli

import (
	"encoding/json"
	"io"
	"math"
	"strings"

	"github.com/polyjump/polyjump/internal/support/decimal"
)

// json writes a document.
func (a *app) json(document any) error {
	e := newEncoder(a.out)
	e.SetIndent("", "  ")
	return e.Encode(document)
}

func newEncoder(w io.Writer) *json.Encoder {
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	return e
}

// quote returns a JSON string, for the documents that are written piece by piece.
func quote(s string) string {
	var b strings.Builder
	_ = newEncoder(&b).Encode(s) // a string always has an encoding
	return strings.TrimSuffix(b.String(), "\n")
}

// jsonList returns a JSON array on one line.
func jsonList[T any](items []T, encode func(T) string) string {
	encoded := make([]string, len(items))
	for i, item := range items {
		encoded[i] = encode(item)
	}
	return "[" + strings.Join(encoded, ", ") + "]"
}

// A literal is a JSON number of any size, or null.
type literal string

func (l literal) MarshalJSON() ([]byte, error) { return []byte(l), nil }

// A float is a float64 that is null in JSON unless it is finite.
type float float64

func (f float) finite() bool { return math.Abs(float64(f)) <= math.MaxFloat64 }

func (f float) MarshalJSON() ([]byte, error) {
	if !f.finite() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

// floatJSON is like [shortest], but null for what is not finite.
func floatJSON(x float64) string {
	if !float(x).finite() {
		return "null"
	}
	return shortest(x)
}

// needText reports whether some of the numbers lie outside the range of float64.
// Most readers of JSON would silently make them 0 or infinite, so a document gives
// them as strings too, under keys that end in "_text".
func needText(numbers ...string) bool {
	for _, n := range numbers {
		if decimal.BeyondFloat64(n) {
			return true
		}
	}
	return false
}
