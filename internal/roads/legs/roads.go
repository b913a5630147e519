package legs

// Position is a longitude and a latitude, as a problem gives them.
type Position [2]float64

// Roads is the network of a problem's places, for one kind of vehicle.
type Roads struct {
	*Network
	// Map is the checksum of the map that it was taken from.
	Map       string
	positions []Position
	sites     map[Position]int32
}

// NewRoads names a network's sites by their positions, which must all differ.
func NewRoads(network *Network, checksum string, positions []Position) *Roads {
	r := &Roads{network, checksum, positions, make(map[Position]int32, len(positions))}
	for site, position := range positions {
		r.sites[position] = int32(site)
	}
	return r
}

// Site returns the site at a position, if there is one.
func (r *Roads) Site(lon, lat float64) (site int, known bool) {
	number, known := r.sites[Position{lon, lat}]
	return int(number), known
}

// Memory estimates the bytes that the roads take once they are in use.
func (r *Roads) Memory() int64 {
	const perEdge, perSite = 20, 4 << 10
	return perEdge*int64(len(r.graph.Edges)) + perSite*int64(r.Sites())
}
