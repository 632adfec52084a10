package fitting

import "testing"

func TestSavedLike(t *testing.T) {
	for file, want := range map[string]string{
		"a\nb\n":                       "κ\n",
		"a\r\nb\r\n":                   "κ\r\n",
		"\ufeffa\n":                    "\ufeffκ\n",
		"\xff\xfea\x00\r\x00\n\x00":    "\ufeffκ\r\n",
		"\xfe\xff\x00a\x00\r\x00\n":    "\ufeffκ\r\n",
		"# caf\xe9, in Windows-1252\n": "κ\n",
	} {
		if got := savedLike([]byte(file), "κ\n"); got != want {
			t.Errorf("like %q: %q, want %q", file, got, want)
		}
	}
}
