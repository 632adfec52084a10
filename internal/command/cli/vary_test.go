package cli_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
)

const varied = `
param d = 1, n = 2 in naturals, k = 1
factor X[d] = 1
dX = -k*X dt
show m = E[X[1](1)^n]
claim eigenvalue(prod(X[i]^n for i in 1..d)) == -2*n*k
`

func TestCheckAtEachSetting(t *testing.T) {
	o := polyjump(t.Context(), varied, "check", "-", "--vary", "d=1,2", "--vary", "n=0:0.5:2", "--format", "json")
	var doc struct {
		Settings []struct {
			Set    map[string]string
			Claims []struct{ Verdict string }
			Error  string
		}
	}
	check(t, json.Unmarshal([]byte(o.stdout), &doc))
	var got []string
	for _, s := range doc.Settings {
		verdict := "error"
		if s.Error == "" {
			verdict = s.Claims[0].Verdict
		}
		got = append(got, s.Set["d"], s.Set["n"], verdict)
	}
	if want := "1 0 refuted 1 0.5 error 2 0 proved 2 0.5 error"; strings.Join(got, " ") != want || o.status != 1 {
		t.Errorf("got %v with status %d, want %s", got, o.status, want)
	}
	if o := polyjump(t.Context(), varied, "check", "-", "--set", "d=2", "--vary", "k=1,2", "--format", "csv"); o.status != 0 || !strings.Contains(o.stdout, "\n2,6,") {
		t.Errorf("status %d:\n%s%s", o.status, o.stdout, o.stderr)
	}
}

func TestWholeParametersStayWhole(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("quotes.csv", []byte("date,m\n2020-01-01,0.1\n"), 0o666))
	if o := polyjump(t.Context(), varied+"show slope = diff(m, n)", "run", "-"); !strings.Contains(o.stderr, "no derivative") {
		t.Errorf("diff gives %s%s", o.stdout, o.stderr)
	}
	for command, want := range map[string]string{
		"fit - quotes.csv --free n":       "a fit cannot vary",
		"run - --set n=sqrt(2)":           "must be a whole number",
		"run - --set n=-1":                "outside its range",
		"sweep - --vary n=1,1.5":          "n = 1.5 is outside its range",
		"check - --vary n=0:1:100000":     "limit",
		"eigen - --degree any --vectors":  "need a number",
		"matrix - --degree any":           "whole number",
		"check - --vary n=1 --vary n=2,3": "varied twice",
	} {
		if o := polyjump(t.Context(), varied, strings.Fields(command)...); o.status == 0 || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: status %d, want %q in\n%s", command, o.status, want, o.stderr)
		}
	}
}
