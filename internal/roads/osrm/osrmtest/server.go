// Package osrmtest is a stand-in for OSRM's table and route services that enforces their documented rules.
package osrmtest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/kervan-vrp/kervan/internal/roads/polyline"
)

// Position is a longitude and a latitude, in OSRM's order.
type Position [2]float64

// Server answers requests for a map that spans longitudes 25 to 36 and latitudes 37 to 42.
// Like OSRM, it moves a point that is off the map to the nearest edge and still answers Ok, unless the request has radiuses.
type Server struct {
	// MaxTableSize is osrm-routed's --max-table-size: a request may ask for its square in cells. 0 means 100.
	MaxTableSize int
	// MaxRouteSize is its --max-viaroute-size, in points. 0 means 500.
	MaxRouteSize int
	// Islands have no road to or from anywhere else.
	Islands []Position
	// Requests counts what was asked, and Refused what was answered with an error.
	Requests, Refused atomic.Int64
}

// Metres is the length of the road between two points on the map. Going east is longer than going west.
func Metres(from, to Position) float64 {
	east, north := to[0]-from[0], to[1]-from[1]
	return tenths(90_012.3*math.Abs(east) + 5_000*east + 111_045.6*math.Abs(north))
}

// Seconds is the time that the road between two points takes.
func Seconds(from, to Position) float64 { return tenths(Metres(from, to) / 20) }

// tenths rounds as OSRM does all its distances and times.
func tenths(x float64) float64 { return math.Round(10*x) / 10 }

// refusal is an error in OSRM's form.
type refusal struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.Requests.Add(1)
	w.Header().Set("Content-Type", "application/json")
	q, refused := parse(r)
	if refused == nil {
		refused = s.checkSize(q)
	}
	if refused != nil {
		s.Refused.Add(1)
		w.WriteHeader(http.StatusBadRequest)
		_ = json.NewEncoder(w).Encode(refused)
		return
	}
	if q.isRoute {
		_ = json.NewEncoder(w).Encode(route(q))
		return
	}
	_ = json.NewEncoder(w).Encode(s.answer(q))
}

// route goes east or west first on each leg, and then north or south.
func route(q query) map[string]any {
	stops := q.sources
	line, legs := [][2]float64{stops[0]}, []map[string]any{}
	for i, to := range stops[1:] {
		from, corner := stops[i], Position{to[0], stops[i][1]}
		line = append(line, corner, to)
		leg := map[string]any{"distance": Metres(from, to), "duration": Seconds(from, to)}
		if slices.Contains(q.annotations, "distance") {
			leg["annotation"] = map[string]any{"distance": []float64{Metres(from, corner), Metres(corner, to)}}
		}
		legs = append(legs, leg)
	}
	return map[string]any{"code": "Ok", "waypoints": waypoints(stops), "routes": []any{map[string]any{"geometry": polyline.Encode(line), "legs": legs}}}
}

func (s *Server) checkRoute(stops []Position) *refusal {
	if len(stops) > cmp.Or(s.MaxRouteSize, 500) {
		return &refusal{"TooBig", "Too many entries"}
	}
	for i, to := range stops[1:] {
		if !s.joins(stops[i], to) {
			return &refusal{"NoRoute", "Impossible route between points"}
		}
	}
	return nil
}

func (s *Server) joins(from, to Position) bool {
	return from == to || !slices.Contains(s.Islands, from) && !slices.Contains(s.Islands, to)
}

func (s *Server) checkSize(q query) *refusal {
	if q.isRoute {
		return s.checkRoute(q.sources)
	}
	if side := cmp.Or(s.MaxTableSize, 100); len(q.sources)*len(q.destinations) > side*side {
		return &refusal{"TooBig", "Too many table coordinates"}
	}
	return nil
}

func (s *Server) answer(q query) map[string]any {
	reply := map[string]any{"code": "Ok", "sources": waypoints(q.sources), "destinations": waypoints(q.destinations)}
	for _, annotation := range q.annotations {
		rows := make([][]*float64, len(q.sources))
		for i, from := range q.sources {
			rows[i] = make([]*float64, len(q.destinations))
			for j, to := range q.destinations {
				if s.joins(from, to) {
					rows[i][j] = new(measures[annotation](from, to))
				}
			}
		}
		reply[annotation+"s"] = rows
	}
	return reply
}

func waypoints(positions []Position) []map[string]any {
	list := make([]map[string]any, len(positions))
	for i, p := range positions {
		list[i] = map[string]any{"name": "", "location": p}
	}
	return list
}

type query struct {
	sources, destinations []Position
	annotations           []string
	isRoute               bool
}

const anyService = `generate_hints=(true|false)|radiuses=[0-9;]+`

var (
	measures    = map[string]func(from, to Position) float64{"distance": Metres, "duration": Seconds}
	servicePath = regexp.MustCompile(`^/(table|route)/v1/[a-z-]+/([-0-9.,;]+)$`)
	knownOption = map[string]*regexp.Regexp{
		"table": regexp.MustCompile(`^(` + anyService + `|(sources|destinations)=[0-9;]+|annotations=(duration|distance)(,(duration|distance))?)$`),
		"route": regexp.MustCompile(`^(` + anyService + `|overview=full|annotations=distance|(alternatives|steps|continue_straight)=false)$`),
	}
)

func parse(r *http.Request) (query, *refusal) {
	match := servicePath.FindStringSubmatch(r.URL.Path)
	if r.Method != http.MethodGet || match == nil {
		return query{}, &refusal{"InvalidUrl", "URL string malformed"}
	}
	var asked, positions []Position
	for pair := range strings.SplitSeq(match[2], ";") {
		var lon, lat float64
		if _, err := fmt.Sscanf(pair, "%f,%f", &lon, &lat); err != nil || math.Abs(lon) > 180 || math.Abs(lat) > 90 {
			return query{}, &refusal{"InvalidOptions", "Coordinates are invalid"}
		}
		asked = append(asked, Position{lon, lat})
		positions = append(positions, Position{min(max(lon, 25), 36), min(max(lat, 37), 42)})
	}
	if len(positions) < 2 {
		return query{}, &refusal{"InvalidOptions", "Two coordinates at least are needed"}
	}
	options, refused := parseOptions(r.URL.RawQuery, knownOption[match[1]])
	if refused != nil {
		return query{}, refused
	}
	if options["radiuses"] != "" && !slices.Equal(asked, positions) {
		return query{}, &refusal{"NoSegment", "A coordinate has no road within its radius"}
	}
	q := query{pick(positions, options["sources"]), pick(positions, options["destinations"]), strings.Split(options["annotations"], ","), match[1] == "route"}
	if q.sources == nil || q.destinations == nil {
		return query{}, &refusal{"InvalidOptions", "An index is out of range"}
	}
	return q, nil
}

// parseOptions decodes the query as a whole, as OSRM does, and so takes a semicolon either way. url.Values would drop a bare one.
func parseOptions(raw string, known *regexp.Regexp) (map[string]string, *refusal) {
	decoded, err := url.PathUnescape(raw)
	given := strings.FieldsFunc(decoded, func(c rune) bool { return c == '&' })
	if err != nil || slices.ContainsFunc(given, func(option string) bool { return !known.MatchString(option) }) {
		return nil, &refusal{"InvalidQuery", "Query string malformed"}
	}
	options := map[string]string{"annotations": "duration"}
	for _, option := range given {
		name, value, _ := strings.Cut(option, "=")
		options[name] = value
	}
	return options, nil
}

// pick returns the positions that a list of indices names: all for no list, and nil for a bad one.
func pick(positions []Position, list string) []Position {
	if list == "" {
		return positions
	}
	var picked []Position
	for text := range strings.SplitSeq(list, ";") {
		i, err := strconv.Atoi(text)
		if err != nil || i >= len(positions) {
			return nil
		}
		picked = append(picked, positions[i])
	}
	return picked
}
