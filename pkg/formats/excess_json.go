package formats

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// listLimits is by path, where [] stands for any element of a list.
var listLimits = map[string]int{
	"depots": models.MaxDepots, "vehicle_types": models.MaxVehicleTypes, "orders": models.MaxOrders,
	"travel.distances": models.MaxMatrixSize, "travel.distances[]": models.MaxMatrixSize,
	"travel.durations": models.MaxMatrixSize, "travel.durations[]": models.MaxMatrixSize,
}

var errNotJSON = errors.New("the syntax is wrong")

// jsonCounter follows the brackets and commas of the JSON that is written to it, and fails at the first excess.
type jsonCounter struct {
	name string
	open []jsonLevel
	// text is the start of the last string near the top of the document, which is the key of any value that opens next.
	text              []byte
	inString, escaped bool
}

type jsonLevel struct {
	closing       byte
	path          string
	commas, limit int
}

func refuseLargeJSON(name string, text io.Reader) error {
	_, err := io.Copy(&jsonCounter{name: name}, text)
	if bad, ok := errors.AsType[*models.InputError](err); ok {
		return bad
	}
	return nil
}

// jsonMarks and stringMarks are the bytes that matter outside and inside a string.
var jsonMarks, stringMarks = byteSet(`"{}[],`), byteSet("\"\\\n")

func byteSet(members string) (set [256]bool) {
	for i := range len(members) {
		set[members[i]] = true
	}
	return set
}

func firstOf(set *[256]bool, data []byte) int {
	for i, b := range data {
		if set[b] {
			return i
		}
	}
	return len(data)
}

func (c *jsonCounter) Write(data []byte) (n int, err error) {
	for n < len(data) && err == nil {
		var at int
		switch rest := data[n:]; {
		case c.escaped:
			c.escaped = false
		case c.inString:
			if at = firstOf(&stringMarks, rest); len(c.open) <= 2 {
				const longestKey = 60
				c.text = append(c.text, rest[:min(at, longestKey-len(c.text))]...)
			}
			if at < len(rest) {
				if c.escaped, c.inString = rest[at] == '\\', rest[at] != '"'; rest[at] == '\n' {
					err = errNotJSON
				}
			}
		default:
			if at = firstOf(&jsonMarks, rest); at < len(rest) {
				err = c.mark(rest[at])
			}
		}
		n = min(n+at+1, len(data))
	}
	return n, err
}

func (c *jsonCounter) mark(b byte) error {
	switch last := len(c.open) - 1; {
	case b == '{' || b == '[' && last >= 0:
		return c.enter(b)
	case last < 0:
		return errNotJSON
	case b == '"':
		c.inString, c.text = true, c.text[:0]
	case b == ',':
		list := &c.open[last]
		if list.commas++; list.commas == list.limit {
			place := strings.Replace(list.path, "[]", fmt.Sprintf("[%d]", c.open[last-1].commas), 1)
			return badInput(c.name, place, listTooLong, list.limit)
		}
	case b == c.open[last].closing:
		c.open = c.open[:last]
	default:
		return errNotJSON
	}
	return nil
}

func (c *jsonCounter) enter(bracket byte) error {
	level := jsonLevel{closing: '}', limit: math.MaxInt}
	switch depth := len(c.open); {
	case depth == maxNesting:
		return badInput(c.name, c.open[1].path, nestingTooDeep, maxNesting)
	case depth == 1:
		level.path = string(c.text)
	case depth == 2 && c.open[1].path == "travel":
		level.path = "travel." + string(c.text)
	case depth == 3 && c.open[2].path != "":
		level.path = c.open[2].path + "[]"
	}
	if bracket == '[' {
		level.closing = ']'
		if limit, limited := listLimits[level.path]; limited {
			level.limit = limit
		}
	}
	c.open = append(c.open, level)
	return nil
}
