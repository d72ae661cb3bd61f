package rimeid

// #include <rimeid.h>
import "C"

import "time"

// IsExpired reports whether the ID is older than maxAge, which must not be negative.
func (p Parts) IsExpired(maxAge time.Duration) (bool, error) { return isExpired(p.Timestamp, maxAge) }

// IsExpired reports whether the ID is older than maxAge, which must not be negative.
func (p TextParts) IsExpired(maxAge time.Duration) (bool, error) {
	return isExpired(p.Timestamp, maxAge)
}

// IsExpired reports whether the ID is older than maxAge, which must not be negative.
func (p HybridParts) IsExpired(maxAge time.Duration) (bool, error) {
	return isExpired(p.Timestamp, maxAge)
}

func isExpired(made time.Time, maxAge time.Duration) (bool, error) {
	expired, err := result(nil, func(out *C.bool, e errorOut) C.rimeid_code {
		return C.rimeid_is_expired(unixMs(made), C.int64_t(maxAge.Milliseconds()), out, e)
	})
	return bool(expired), err
}
