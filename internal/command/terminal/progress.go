package terminal

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/polyjump/polyjump/internal/support/glyph"
)

const (
	firstDraw = 500 * time.Millisecond // quicker work shows nothing
	redraw    = 100 * time.Millisecond
	eraseLine = "\r\x1b[K"
)

// A Progress is a line that shows how far long work is. It appears only on a
// terminal and only after half a second, and is redrawn at most ten times a
// second. Its methods may be called from any goroutine, and it starts none.
type Progress struct {
	out     io.Writer // nil if nothing is ever shown
	columns func() int

	mu       sync.Mutex
	due      time.Time // of the next drawing
	visible  bool
	midLine  bool // other output has left a line unfinished
	closed   bool
	task     string
	since    time.Time // when the task was first heard of
	from, at float64   // its fraction then, and last
}

// NewProgress returns a progress line on w. Close it when the work ends.
func NewProgress(w io.Writer) *Progress {
	if !Is(w) {
		return new(Progress)
	}
	return &Progress{out: w, columns: func() int { return Width(w) }, due: time.Now().Add(firstDraw)}
}

// Report shows a bar for a task that has done a fraction of its work, with the
// time left once that can be guessed. If the fraction is negative or NaN, it
// shows the task's text alone. Report is a progress.Listener.
func (p *Progress) Report(task string, fraction float64) {
	if p.out == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if task != p.task || fraction < p.at/2 { // another task, or the same one again
		p.task = task
		p.since = now
		p.from = fraction
	}
	p.at = fraction
	if p.closed || p.midLine || now.Before(p.due) {
		return
	}
	p.due = now.Add(redraw)
	p.visible = true
	room := p.columns() - 1 // a full line would wrap
	var gauge string
	if fraction >= 0 {
		gauge = bar(min(fraction, 1), min(room/4, 24)) + p.timeLeft(now)
	}
	line := glyph.Truncate(glyph.Harmless(task), room-glyph.Width(gauge)) + gauge
	fmt.Fprint(p.out, eraseLine+glyph.Truncate(line, room))
}

func bar(fraction float64, cells int) string {
	full := int(fraction * float64(cells))
	return fmt.Sprintf(" [%s%s] %3d%%", strings.Repeat("=", full), strings.Repeat(" ", cells-full), int(100*fraction))
}

func (p *Progress) timeLeft(now time.Time) string {
	elapsed := now.Sub(p.since).Seconds()
	left := elapsed * (1 - p.at) / (p.at - p.from)
	if elapsed < 2 || !(1 <= left && left < 1e7) {
		return ""
	}
	return fmt.Sprintf(", %v left", time.Duration(left+0.5)*time.Second)
}

// Close erases the line for good.
func (p *Progress) Close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
	p.closed = true
}

func (p *Progress) erase() {
	if p.visible {
		fmt.Fprint(p.out, eraseLine)
		p.visible = false
	}
}

// Share returns a writer to w for output that comes while the line may be
// showing. If w is a terminal too, the line gives way to what is written.
func (p *Progress) Share(w io.Writer) io.Writer {
	if p.out == nil || w != p.out && !Is(w) {
		return w
	}
	return shared{p, w}
}

type shared struct {
	progress *Progress
	out      io.Writer
}

func (s shared) Write(data []byte) (int, error) {
	p := s.progress
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(data) > 0 {
		p.erase()
		p.midLine = data[len(data)-1] != '\n'
	}
	return s.out.Write(data)
}
