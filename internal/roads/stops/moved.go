package stops

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

const (
	// FarKm is more than the length of any car park or drive.
	FarKm = 0.5
	// inFull is how many stops get a note to themselves. The rest share one.
	inFull = 10
	// mostNamed keeps the notes of a large problem on the wrong map to some 20 kB.
	mostNamed = 1000
)

// Moved names the stops that lie far from their road, farthest first. A router moves every point to
// its nearest road, even one that is off its map. km gives that distance for all[i], and the
// router, such as "OSRM" or "the map", completes "the nearest road that … knows".
func Moved(all []Stop, km func(i int) float64, router string) (notes []string) {
	var far []int
	for i := range all {
		if km(i) > FarKm {
			far = append(far, i)
		}
	}
	slices.SortStableFunc(far, func(a, b int) int { return cmp.Compare(km(b), km(a)) })
	if len(far) > 1 && 2*len(far) > len(all) {
		notes = append(notes, fmt.Sprintf("%d of %d stops are far from any road: "+
			"%s may not cover this area, or lat and lon may be swapped", len(far), len(all), router))
	}
	for _, i := range far[:min(inFull, len(far))] {
		notes = append(notes, fmt.Sprintf("%s is %.1f km from the nearest road that %s knows, "+
			"and its travel is measured from that road; check its lat and lon", all[i], km(i), router))
	}
	if len(far) > inFull {
		notes = append(notes, fmt.Sprintf("also more than %.1f km from a road: %s", FarKm, Names(all, far[inFull:])))
	}
	return notes
}

// Names lists the stops with the given indices, and counts those that are too many to list.
func Names(all []Stop, indices []int) string {
	var names []string
	for _, i := range indices[:min(mostNamed, len(indices))] {
		names = append(names, all[i].String())
	}
	if more := len(indices) - len(names); more > 0 {
		names = append(names, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(names, ", ")
}
