package words

// StraightLineNote is among a reader's notes when travel is estimated from latitudes and longitudes.
// A caller that goes on to fetch road distances drops it.
const StraightLineNote = "distances are straight-line estimates times a detour factor, not road distances; " +
	"for those, give a map file, a travel matrix or an OSRM server"
