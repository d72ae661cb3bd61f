package rimeid

// #include <rimeid.h>
import "C"

import (
	"sync"
	"sync/atomic"
)

// A goroutine that sleeps in C holds a thread, and the runtime dies at 10,000 of those. So only
// this many of a generator's callers wait in C, and the rest wait in Go for their turn.
const maxWaitingInC = 64

// A waitingRoom is a semaphore. It is no channel and no sync.Cond, because testing/synctest ties
// those to a bubble, and a generator can outlive the test that built it.
type waitingRoom struct {
	// The caller that fills the room leaves this locked, and the next to go out unlocks it.
	door   sync.Mutex
	inside atomic.Int32
}

// call is the package's call, for a C function that may sleep.
func (room *waitingRoom) call(owner any, function func(errorOut) C.rimeid_code) error {
	if room != nil {
		room.enter()
		defer room.leave()
	}
	return call(owner, function)
}

func (room *waitingRoom) enter() {
	room.door.Lock()
	if room.inside.Add(1) < maxWaitingInC {
		room.door.Unlock()
	}
}

func (room *waitingRoom) leave() {
	if room.inside.Add(-1) == maxWaitingInC-1 {
		room.door.Unlock()
	}
}
