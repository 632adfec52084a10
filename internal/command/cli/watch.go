package cli

import (
	"bytes"
	"context"
	"fmt"
	"time"

	"github.com/polyjump/polyjump/internal/command/terminal"
)

// pollInterval is how often a watched file is read. Polling follows editors that
// save by renaming, and works on every file system.
const pollInterval = 100 * time.Millisecond

// watch calls run now and after each change of a file, until ctx ends. A change
// cancels a run that is still going.
func (a *app) watch(ctx context.Context, path string, run func(context.Context) error) error {
	if path == "-" {
		return usagef("--watch needs a file, not the standard input")
	}
	_, content, err := a.readModel(path)
	if err != nil {
		return err
	}
	for ctx.Err() == nil {
		current, changed := context.WithCancel(ctx)
		next := make(chan []byte, 1)
		go func(old []byte) {
			next <- a.awaitChange(current, path, old)
			changed()
		}(content)
		if err := run(current); err != nil && current.Err() == nil {
			a.complain(err)
		}
		if err := a.out.Flush(); err != nil {
			changed()
			return err
		}
		if current.Err() == nil {
			fmt.Fprintf(a.stderr, "%s\n\n", a.paintError.Paint(terminal.Faint, time.Now().Format("15:04:05")+" watching for changes; Ctrl-C stops"))
		}
		content = <-next
	}
	return nil
}

// awaitChange returns a file's content once it differs from old and has stopped
// changing, or nil when ctx ends.
func (a *app) awaitChange(ctx context.Context, path string, old []byte) []byte {
	last := old
	tick := time.NewTicker(pollInterval)
	defer tick.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-tick.C:
		}
		if _, now, err := a.readModel(path); err == nil {
			if !bytes.Equal(now, old) && bytes.Equal(now, last) {
				return now
			}
			last = now
		}
	}
}
