//go:build cgo

package rimeid

// A goroutine that sleeps in C holds a thread, and the runtime dies at 10,000 of those. So only
// this many of a generator's callers wait in C, and the rest wait in Go for their turn.
const maxWaitingInC = 64

type waitingRoom chan struct{}

func newWaitingRoom() waitingRoom { return make(waitingRoom, maxWaitingInC) }

// run calls a C function that may sleep.
func (room waitingRoom) run(draw func() error) error {
	if room != nil {
		room <- struct{}{}
		defer func() { <-room }()
	}
	return draw()
}
