package legs

// Vertices returns the size of the network's hierarchy.
func (n *Network) Vertices() int { return n.vertices() }

// LabelFew leaves room for the labels of only the first sites.
func (n *Network) LabelFew() { n.labelling.Do(func() { n.labelAll(1) }) }

// TableWithin is Table with room for so many hubs in a block.
func (n *Network) TableWithin(room int64) (km, minutes []float64) { return n.table(room) }

// Labelled counts the sites whose labels are kept, and their bytes.
func (n *Network) Labelled() (sites int, bytes int64) {
	for _, l := range n.labels {
		if l.out != nil {
			sites, bytes = sites+1, bytes+hubBytes*l.hubs()
		}
	}
	return sites, bytes
}
