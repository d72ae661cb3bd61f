//go:build cgo

package rimeid_test

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"testing"

	"rimeid"
)

func checkProfile(t *testing.T, r row) {
	same(t, must(rimeid.LookupProfile(r.text("name"))), r.profile())
	same(t, must(rimeid.RegisterProfile(r.text("name"), r.number("random_length"))), r.profile())
	same(t, slices.Contains(rimeid.Profiles(), r.profile()), true)
}

var kindSections = sections{
	"profiles":        checkProfile,
	"custom_profiles": checkProfile,
	"bad_profiles": func(t *testing.T, r row) {
		r.refused(t, errorOf(rimeid.RegisterProfile(r.text("name"), r.number("random_length"))))
	},
	"text_ids": func(t *testing.T, r row) {
		profile, _ := rimeid.DetectProfile(r.text("id"))
		same(t, profile.Name, r.text("profile"))
		same(t, profile.EntropyBits, must(strconv.ParseFloat(r.text("entropy_bits"), 64)))
		same(t, must(rimeid.ParseText(r.text("id"))), rimeid.TextParts{
			ID:        r.text("id"),
			Prefix:    r.text("prefix"),
			Profile:   profile,
			Timestamp: r.time("timestamp_ms"),
			Node:      r.text("node"),
			Random:    r.text("random"),
		})
	},
	"pasted_text_ids": func(t *testing.T, r row) { same(t, must(rimeid.ParseText(r.text("text"))).ID, r.text("id")) },
	"bad_text_ids": func(t *testing.T, r row) {
		r.refused(t, errorOf(rimeid.ParseText(r.text("text"))))
		_, found := rimeid.DetectProfile(r.text("text"))
		same(t, found, false)
	},
	"text_validity": func(t *testing.T, r row) {
		same(t, rimeid.IsValidText(r.text("text"), r.text("prefix")), r.flag("valid"))
	},
	"text_comparisons": func(t *testing.T, r row) {
		same(t, must(rimeid.CompareText(r.text("a"), r.text("b"))), r.number("order"))
	},
	"text_bounds": func(t *testing.T, r row) {
		profile := must(rimeid.LookupProfile(r.text("profile")))
		low, high, err := profile.Bounds(r.time("start_ms"), r.time("end_ms"), r.text("prefix"))
		same(t, must(low, err), r.text("low"))
		same(t, high, r.text("high"))
	},
	"bad_prefixes": func(t *testing.T, r row) {
		g := must(rimeid.NewTextGenerator())
		r.refused(t, errorOf(g.NextID(r.text("prefix"))))
		r.refused(t, errorOf(g.NextIDs(0, r.text("prefix"))))
		r.refused(t, errorOf(g.NextIDs(1, r.text("prefix"))))
	},
	"text_options": func(t *testing.T, r row) {
		g := must(rimeid.NewTextGenerator(r.options("options")...))
		parts := must(rimeid.ParseText(must(g.NextID("usr"))))
		same(t, parts.Profile.Name, r.text("profile"))
		same(t, parts.Profile, g.Profile())
		same(t, parts.Node, cmp.Or(r.text("node"), must(g.Node())))
	},
	"bad_text_options": func(t *testing.T, r row) {
		r.refused(t, errorOf(rimeid.NewTextGenerator(r.options("options")...)))
	},
	"hybrid_ids": func(t *testing.T, r row) {
		layout, id := r.widths(), must(rimeid.ParseHybridID(r.text("id")))
		same(t, must(layout.Parse(id)), rimeid.HybridParts{
			ID:        r.hybridID("id"),
			Timestamp: r.time("timestamp_ms"),
			Node:      r.number("node"),
			Entropy:   uint64(r.number("entropy")),
			Random:    uint64(r.number("random")),
			Sequence:  r.number("sequence"),
		})
		same(t, id.String(), r.text("id"))
		same(t, id.BigInt().String(), r.text("id"))
		for _, encoding := range encodings {
			text := r.table("encodings").text(string(encoding))
			same(t, must(layout.Encode(id, encoding)), text)
			same(t, must(layout.Decode(text, encoding)), id)
		}
	},
	"bad_hybrid_ids": func(t *testing.T, r row) {
		r.refused(t, errorOf(r.widths().Decode(r.text("text"), rimeid.Decimal)))
		id, err := rimeid.ParseHybridID(r.text("text"))
		if err == nil {
			_, err = r.widths().Parse(id)
		}
		r.refused(t, err)
	},
	"hybrid_validity": func(t *testing.T, r row) {
		layout := must(rimeid.NewHybridLayout())
		same(t, layout.IsValid(r.hybridID("text")), r.flag("valid"))
		same(t, layout.IsValidRelaxed(r.hybridID("text")), r.flag("valid_relaxed"))
	},
	"hybrid_options": func(t *testing.T, r row) {
		g := must(rimeid.NewHybridGenerator(r.options("options")...))
		defer g.Close()
		same(t, g.Layout().Info().Bits, r.number("bits"))
		same(t, strconv.Itoa(g.Node()), cmp.Or(r.text("node"), strconv.Itoa(g.Node())))
		for range 100 {
			id := must(g.NextID())
			same(t, must(g.Parse(id)).Node, g.Node())
			same(t, g.IsValid(id), true)
		}
	},
	"bad_hybrid_options": func(t *testing.T, r row) {
		r.refused(t, errorOf(rimeid.NewHybridGenerator(r.options("options")...)))
	},
	"masks": func(t *testing.T, r row) {
		mask := must(rimeid.NewMask([]byte(r.text("key")), must(r.layout())))
		same(t, must(mask.Mask(r.id("id"))), r.id("masked"))
		same(t, must(mask.Unmask(r.id("masked"))), r.id("id"))
	},
	"bad_masks": func(t *testing.T, r row) {
		mask, err := rimeid.NewMask([]byte(r.text("key")), must(r.layout()))
		if err == nil {
			_, err = mask.Mask(r.id("id"))
		}
		r.refused(t, err)
	},
	"hybrid_masks": func(t *testing.T, r row) {
		key := []byte(r.text("key"))
		mask := must(rimeid.NewHybridMask(key, r.widths()))
		same(t, must(mask.Mask(r.hybridID("id"))), r.hybridID("masked"))
		same(t, must(mask.Unmask(r.hybridID("masked"))), r.hybridID("id"))
		g := must(rimeid.NewHybridGenerator(append(r.options("widths"), rimeid.WithMaskKey(key))...))
		defer g.Close()
		parts := must(g.Parse(r.hybridID("masked")))
		same(t, parts.Timestamp, r.time("timestamp_ms"))
		same(t, parts.Node, r.number("node"))
	},
	"uuids": func(t *testing.T, r row) {
		u := must(rimeid.ParseUUID(r.text("text")))
		same(t, u.String(), r.text("id"))
		same(t, new(big.Int).SetBytes(u[:]).String(), r.text("integer"))
		same(t, u.Version(), r.number("version"))
		made, found := u.Timestamp()
		same(t, found, r["timestamp_ms"] != nil)
		if found {
			same(t, made, r.time("timestamp_ms"))
		}
	},
	"bad_uuids": func(t *testing.T, r row) { r.refused(t, errorOf(rimeid.ParseUUID(r.text("text")))) },
	"counters": func(t *testing.T, r row) {
		counter := must(rimeid.NewCounter(r.options("options")...))
		for _, wanted := range r["ids"].([]any) {
			same(t, must(counter.NextID()).String(), wanted.(string))
		}
		if _, err := counter.NextID(); r["code"] == nil {
			same(t, err, nil)
		} else {
			fails(t, err, rimeid.Code(r.text("code")), "")
		}
	},
	"bad_counters": func(t *testing.T, r row) { r.refused(t, errorOf(rimeid.NewCounter(r.options("options")...))) },
}
