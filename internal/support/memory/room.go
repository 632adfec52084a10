package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/polyjump/polyjump/internal/support/limit"
)

// slight is the size in bytes below which nothing is checked.
const slight = 16 << 20

// Check returns a [*limit.MemoryError] if so many more bytes will not fit.
func Check(bytes float64) error {
	if bytes < slight || bytes <= measure().room() {
		return nil
	}
	runtime.GC()
	if u := measure(); bytes > u.room() {
		return &limit.MemoryError{Needed: u.usable() - u.room() + bytes, Limit: u.usable()}
	}
	return nil
}

// Watch makes the collector work harder as memory runs short, and calls full if what is
// in use still comes close to the limit. It changes a setting of the runtime, so it is
// for a program to call, and never for a library.
func Watch(full func(error)) {
	ownLimit := os.Getenv("GOMEMLIMIT") != ""
	var afterCollection func(struct{})
	afterCollection = func(struct{}) {
		if readHeap().live >= slight {
			u := measure()
			if u.live > u.usable() {
				full(&limit.MemoryError{Limit: u.usable()})
				return
			}
			if !ownLimit && u.ceiling() < unlimited {
				debug.SetMemoryLimit(int64(u.ceiling() - u.margin()/2))
			}
		}
		runtime.AddCleanup(new(*byte), afterCollection, struct{}{})
	}
	runtime.AddCleanup(new(*byte), afterCollection, struct{}{})
}

// A heap holds what the runtime has, in bytes.
type heap struct {
	mapped   float64 // all of it
	free     float64 // the part that is unused and resident
	released float64 // the part that is unused and has gone back to the system
	live     float64 // at the last collection
}

func readHeap() heap {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"}, {Name: "/gc/heap/live:bytes"},
	}
	metrics.Read(samples)
	value := func(i int) float64 { return float64(samples[i].Value.Uint64()) }
	return heap{value(0), value(1), value(2), value(3)}
}

// unlimited is the number of bytes that stands for no known limit.
const unlimited = 1 << 60

// A supply is how many more bytes the system would give.
type supply struct {
	addresses float64 // to map
	pages     float64 // to touch
}

// A usage is the state of the memory at one time.
type usage struct {
	heap
	supply
}

func measure() usage { return usage{readHeap(), readSupply()} }

// ceiling returns the size to which the runtime can grow.
func (u usage) ceiling() float64 { return u.mapped + min(u.addresses, u.pages-u.released) }

// margin returns what is kept for garbage, for the runtime, and for errors in estimates.
func (u usage) margin() float64 { return min(max(u.ceiling()/5, 64<<20), 1<<30, u.ceiling()/2) }

func (u usage) usable() float64 { return u.ceiling() - u.margin() }

// room returns how many more bytes may be allocated. Unused addresses within the heap count
// only half, since they lie in pieces and a slice needs one.
func (u usage) room() float64 {
	return min(u.addresses+(u.free+u.released)/2, u.pages+u.free) - u.margin()
}
