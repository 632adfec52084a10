package mathml

import (
	"regexp"
	"testing"
)

func TestArrays(t *testing.T) {
	noise := regexp.MustCompile(`</?(math|mi|mn|mo|mrow|mspace|wbr)\b[^>]*>`)
	for text, want := range map[string]string{
		"kappa[2, 1]":              "<msub>κ21</msub>",
		"X[i + 1, j]^2":            "<msubsup>Xi+1,j2</msubsup>",
		"(A*A')[i, j]":             "<msub>(A<msup>A⊤</msup>)ij</msub>",
		"sum(x[i] for i in 1..d)":  "<munderover>∑i=1d</munderover><msub>xi</msub>",
		"[[1, 2]]":                 "(<mtable><mtr><mtd>1</mtd><mtd>2</mtd></mtr></mtable>)",
		"A dt*Q":                   "AdtQ",
		"[i for i in 1..d if i>1]": "[i:i=1,…,d,i&gt;1]",
	} {
		if got := noise.ReplaceAllString(string(Formula(text)), ""); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}
