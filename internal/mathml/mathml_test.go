package mathml_test

import (
	"encoding/xml"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"testing"

	"github.com/polyjump/polyjump/examples"
	"github.com/polyjump/polyjump/internal/mathml"
	"github.com/polyjump/polyjump/internal/syntax"
)

func ExampleFormula() {
	fmt.Println(mathml.Formula("kappa1D^2"))
	// Output: <math displaystyle="true"><msup><msub><mi>κ</mi><mn>1D</mn></msub><mn>2</mn></msup></math>
}

func TestFormulas(t *testing.T) {
	for text, want := range map[string]string{
		"(a + b)/2":   `<mfrac><mrow><mi>a</mi><mo form="infix">+</mo><mi>b</mi></mrow><mn>2</mn></mfrac>`,
		"theta":       "<mi>θ</mi>",
		"rhombus":     "<mi>rhombus</mi>",
		"sigma_v":     "<msub><mi>σ</mi><mi>v</mi></msub>",
		"3.1e-4":      "<mn>3.1</mn><mo>×</mo><msup><mn>10</mn><mn>−4</mn></msup>",
		"2*3":         "<mn>2</mn><mo>⋅</mo><mn>3</mn>",
		"P[a < b]":    "&lt;",
		"<script>a()": "<mtext>&lt;script&gt;a()</mtext>",
	} {
		if got := string(mathml.Formula(text)); !strings.Contains(got, want) {
			t.Errorf("%s gives %s, which lacks %s", text, got, want)
		}
	}
}

func TestExamplesAreWellFormed(t *testing.T) {
	names, _ := fs.Glob(examples.Models(), "*.pj")
	for _, name := range names {
		data, _ := fs.ReadFile(examples.Models(), name)
		file, _ := syntax.Parse(string(data))
		var page strings.Builder
		for _, s := range file.Stmts {
			e, _ := mathml.Typesetter{Source: syntax.Source{Text: string(data)}}.Equation(s)
			page.WriteString(strings.ReplaceAll(string(e.Left+e.Right), "<wbr>", ""))
		}
		decoder, err := xml.NewDecoder(strings.NewReader(page.String())), error(nil)
		for err == nil {
			_, err = decoder.Token()
		}
		if err != io.EOF || page.Len() == 0 {
			t.Errorf("%s: %v in %q", name, err, page.String())
		}
	}
}
