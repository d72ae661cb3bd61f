package rimeid

// #include <rimeid.h>
import "C"

// ReleaseLeases frees every node that this process has leased, waiting up to 2 s for the
// coordinator. Generators stay open, and a later draw takes a new lease.
//
// Go runs no exit handlers, so defer it in main. A program that ends without it repeats no ID, but
// can keep its nodes taken for up to a TTL.
func ReleaseLeases() { C.rimeid_release_leases() }

// AfterRestore must be called first when the process resumes from a snapshot that may be restored
// more than once. Randomness is reseeded, and each lease counts as lost: the next draw takes a new one.
func AfterRestore() { C.rimeid_after_restore() }
