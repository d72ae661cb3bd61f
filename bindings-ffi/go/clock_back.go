package rimeid

// A ClockBackPolicy is what a generator does while the clock is behind its last ID.
type ClockBackPolicy string

const (
	// ClockBackContinue issues from the last tick, and moves on no faster than real time.
	ClockBackContinue ClockBackPolicy = "continue"
	// ClockBackWait sleeps until the clock has caught up.
	ClockBackWait ClockBackPolicy = "wait"
	// ClockBackError fails with [ErrClockRegression].
	ClockBackError ClockBackPolicy = "error"
)
