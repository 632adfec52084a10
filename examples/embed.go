package examples

import (
	"embed"
	"io/fs"
)

//go:embed *.pj
var models embed.FS

// Models returns the model files. The first line of each says what it is.
func Models() fs.FS { return models }
