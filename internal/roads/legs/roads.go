package legs

// Position is a longitude and a latitude, as a problem gives them.
type Position [2]float64

// Roads is the network of a problem's places, for one kind of vehicle.
// It exports no field, because models.Roads would show it to all.
type Roads struct {
	network   *Network
	checksum  string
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

// Network gives the legs between the sites.
func (r *Roads) Network() *Network { return r.network }

// Map returns the checksum of the map that the roads were taken from.
func (r *Roads) Map() string { return r.checksum }

// Site returns the site at a position, if there is one.
func (r *Roads) Site(lon, lat float64) (site int, known bool) {
	number, known := r.sites[Position{lon, lat}]
	return int(number), known
}

// Memory estimates the bytes that the roads take once they are in use.
func (r *Roads) Memory() int64 {
	const perEdge, perVertex, perSite = 20, 8, 512
	n := r.network
	return perEdge*int64(len(n.graph.Edges)) + perVertex*int64(n.vertices()) + perSite*int64(n.Sites()) + hubBytes*n.roomForAll()
}
