package rimeid

// #include <rimeid.h>
import "C"

import "time"

// A Profile is how many random characters a text ID has. An ID's length tells its profile.
type Profile struct {
	Name string `json:"name"`
	// Length is that of an ID without its prefix.
	Length       int     `json:"length"`
	RandomLength int     `json:"random_length"`
	EntropyBits  float64 `json:"entropy_bits"`
}

func goProfile(profile C.rimeid_profile) Profile {
	return Profile{
		Name:         goString(profile.name[:]),
		Length:       int(profile.length),
		RandomLength: int(profile.random_length),
		EntropyBits:  float64(profile.entropy_bits),
	}
}

// RegisterProfile adds a profile of 1 to 128 random characters to this process. Adding the same
// one again does nothing.
func RegisterProfile(name string, randomLength int) (Profile, error) {
	profile, err := result(nil, func(out *C.rimeid_profile, e errorOut) C.rimeid_code {
		return C.rimeid_profile_register(terminated(name), C.int64_t(randomLength), out, e)
	})
	return goProfile(profile), err
}

// LookupProfile finds a profile by its name, such as "standard".
func LookupProfile(name string) (Profile, error) {
	profile, err := result(nil, func(out *C.rimeid_profile, e errorOut) C.rimeid_code {
		return C.rimeid_profile_from_name(terminated(name), out, e)
	})
	return goProfile(profile), err
}

// DetectProfile returns the profile of a text ID, or false if the text is not one.
func DetectProfile(text string) (Profile, bool) {
	parts, err := ParseText(text)
	return parts.Profile, err == nil
}

// Profiles lists the built-in profiles, then the registered ones.
func Profiles() []Profile {
	var all []Profile
	var profile C.rimeid_profile
	for C.rimeid_profile_at(C.size_t(len(all)), &profile) {
		all = append(all, goProfile(profile))
	}
	return all
}

// Bounds returns the lowest and highest text ID of a time span, for a SQL BETWEEN under a binary
// collation. Both ends are inclusive. The prefix may be empty.
func (p Profile) Bounds(start, end time.Time, prefix string) (low, high string, err error) {
	const size = C.RIMEID_TEXT_ID_SIZE
	ends, err := result(nil, func(out *[2][size]C.char, e errorOut) C.rimeid_code {
		return C.rimeid_text_bounds(terminated(p.Name), unixMs(start), unixMs(end),
			chars(prefix), length(prefix), &out[0][0], &out[1][0], size, e)
	})
	return goString(ends[0][:]), goString(ends[1][:]), err
}
