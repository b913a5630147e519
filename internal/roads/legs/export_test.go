package legs

// Vertices returns the size of the network's hierarchy.
func (n *Network) Vertices() int { return n.vertices() }

// LabelFew leaves room for the labels of only the first sites.
func (n *Network) LabelFew() { n.labelling.Do(func() { n.labelAll(1) }) }
