// Package reasons says why an order or a shipment is not served. It states no rule itself:
// it walks the route that serves nothing else, and puts into words the rule that this breaks.
package reasons

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
	"github.com/kervan-vrp/kervan/pkg/models"
)

// Verdict says why an order is not served. The zero Verdict says that nothing is in the way.
type Verdict struct {
	Reason  models.Reason
	Message string
}

func because(reason models.Reason, format string, args ...any) Verdict {
	return Verdict{reason, fmt.Sprintf(format, args...)}
}

// ranking lists what may keep a vehicle type from an order. An order's reason comes from the type that gets furthest.
var ranking = []models.Reason{models.NoSkill, models.TooLarge, models.Unreachable, models.TimeWindow, models.RouteLimit, ""}

func (v Verdict) passes(other Verdict) bool {
	return slices.Index(ranking, v.Reason) > slices.Index(ranking, other.Reason)
}

// Explainer explains unserved orders. A shipment is named by its pickup.
type Explainer struct {
	problem *models.Problem
	in      *instance.Instance
	roads   roads
	// diagnoses remembers what was found for each order, which no solution changes.
	diagnoses map[int]Diagnosis
}

// Diagnosis is what can be said of an order whatever the other orders do.
type Diagnosis struct {
	// blocked is why no vehicle could ever serve the order.
	blocked Verdict
	// Able lists the types that might. If each must pass other stops to do so, detour says why.
	Able   []int
	detour Verdict
	// most is the largest quantity that one of those types can bring in a visit.
	most float64
}

// Certain tells whether an order that no type is able to serve alone surely cannot be served.
// Rounding or a shared setup can let it just meet a time or a limit that it misses alone.
func (d Diagnosis) Certain() bool { return !d.blocked.passes(Verdict{Reason: models.Unreachable}) }

// New returns the explainer of a problem and its compiled form.
func New(p *models.Problem, in *instance.Instance) *Explainer {
	return &Explainer{p, in, roads{in, map[pathSearch][]float64{}}, map[int]Diagnosis{}}
}

// Explain says why an order is not served in full by a solution with these visits to it and spare vehicles.
func (r *Explainer) Explain(order, visits int, spare []int) Verdict {
	d, o := r.Diagnose(order), &r.in.Orders[order]
	idle := slices.ContainsFunc(d.Able, func(t int) bool { return spare[t] > 0 })
	switch {
	case d.blocked.Reason != "":
		return d.blocked
	case o.Optional && idle && d.detour.Reason == "":
		return because(models.Skipped, "No way was found to serve it for less than its skip_cost of %s. Raise that to have it served.", figure(o.SkipCost))
	case o.Optional:
		return because(models.Skipped, "It is optional, and no route had room for it at less than its skip_cost of %s. Raise that, or add a vehicle.", figure(o.SkipCost))
	case idle && d.detour.Reason != "":
		return d.detour
	case visits > 1 && visits == o.MaxVisits:
		return because(models.FleetExhausted, "The vehicles at hand could not bring all of it in its max_visits of %d. Raise that, or add a larger vehicle.", visits)
	}
	return because(models.FleetExhausted, "No vehicle that could take it has room or time left. Add a vehicle of type %s, or move an order to another day.", r.typeNames(d.Able))
}

// ExplainUntried says why an order is not served by a plan that had no time to try it everywhere.
func (r *Explainer) ExplainUntried(order int) Verdict {
	if blocked := r.Diagnose(order).blocked; blocked.Reason != "" {
		return blocked
	}
	return Verdict{models.OutOfTime, "The run ended before a place was found for it. Allow more time."}
}

// Diagnose tries an order against each vehicle type.
func (r *Explainer) Diagnose(order int) Diagnosis {
	d, known := r.diagnoses[order]
	if known {
		return d
	}
	d = r.judgeTypes(order, false)
	// Paths through other stops are slow to find, and matter only if no type can go straight there.
	if d.Able == nil {
		d = r.judgeTypes(order, true)
	}
	if d.blocked.Reason == "" {
		d.blocked = r.visitCap(order, d.most)
	}
	r.diagnoses[order] = d
	return d
}

func (r *Explainer) judgeTypes(order int, detours bool) (d Diagnosis) {
	for t := range r.in.Types {
		quantity, blocked, detour := r.judge(order, t, detours)
		if t == 0 || blocked.passes(d.blocked) {
			d.blocked = blocked
		}
		if blocked.Reason == "" {
			d.Able, d.detour, d.most = append(d.Able, t), detour, max(d.most, quantity)
		}
	}
	return d
}

// judge says how much of an order one vehicle type can bring, or what keeps it from the order altogether.
// If it needs a detour, that says what keeps it from going straight.
func (r *Explainer) judge(order, t int, detours bool) (quantity float64, blocked, detour Verdict) {
	route, walked := Direct(r.in, t, order, r.in.Orders[order].Demand[0])
	quantity = route.Stops[0].Quantity
	switch walked.Broken {
	case "":
		return quantity, blocked, detour
	case instance.RuleSkills:
		return 0, r.noSkill(order), detour
	case instance.RuleCapacity:
		return 0, r.tooLarge(order), detour
	}
	direct := r.newProbe(route, false).verdict()
	// On a map the direct leg is already the quickest way.
	if travel := r.in.TravelOf(t); !detours || travel.Rows == nil || travel.Roads != nil {
		return 0, direct, detour
	}
	shortest := r.newProbe(route, true)
	if blocked := shortest.verdict(); blocked.Reason != "" {
		return 0, blocked, detour
	}
	if direct.Reason == models.Unreachable {
		direct = because(models.RouteLimit, "The travel matrix has no direct road %s, and no valid route "+
			"through other stops was found. Fill in the missing road.", shortest.ifShipment("for a leg of a route to it alone", "between it and the depot"))
	}
	largest, _ := Direct(shortest.Instance, 0, 0, r.in.Orders[order].Demand[0])
	return largest.Stops[0].Quantity, blocked, direct
}

func (r *Explainer) noSkill(order int) Verdict {
	var skills []string
	kind := "order"
	if order < len(r.problem.Orders) {
		skills = r.problem.Orders[order].Skills
	} else {
		kind, skills = "shipment", r.problem.Shipments[(order-len(r.problem.Orders))/2].Skills
	}
	return because(models.NoSkill, "No vehicle type has all the skills that it needs (%s). Give them to a vehicle type, or take one off the %s.",
		strings.Join(skills, ", "), kind)
}

func (r *Explainer) tooLarge(order int) Verdict {
	o := &r.in.Orders[order]
	advice := "Allow split deliveries, or add a larger vehicle."
	switch {
	case o.Kind == instance.Pickup:
		return because(models.TooLarge, "Its quantity (%s) is more than any vehicle that may serve it holds. "+
			"Make it several shipments, or add a larger vehicle.", figures(o.Demand))
	case o.MaxVisits > 1:
		return because(models.TooLarge, "No vehicle that may serve it holds even one split_unit (%s) of it. Lower that, or add a larger vehicle.", figure(o.SplitUnit))
	case o.Returns != nil && o.Demand[0] == 0:
		advice = "Make it several orders, or add a larger vehicle."
	case r.problem.SplitDeliveries:
		advice = "Its max_visits or split_unit keeps it whole: change that, or add a larger vehicle."
	}
	goods := "demand (" + figures(o.Demand) + ")"
	if o.Returns != nil {
		goods += " or its pickup (" + figures(o.Returns) + ")"
	}
	return because(models.TooLarge, "Its %s is more than any vehicle that may serve it holds. %s", goods, advice)
}

// visitCap finds a split order that could not be brought in its visits, at most this much in each.
func (r *Explainer) visitCap(order int, most float64) Verdict {
	switch o := &r.in.Orders[order]; {
	case most*float64(o.MaxVisits) < o.Demand[0]-instance.Slack:
		return because(models.TooLarge, "A vehicle brings at most %s of its %s, which is too little for its max_visits of %d. Raise that, or add a larger vehicle.",
			figure(most), figure(o.Demand[0]), o.MaxVisits)
	case most < o.Demand[0] && most < o.SplitUnit-instance.Slack:
		return r.tooLarge(order)
	}
	return Verdict{}
}

func (r *Explainer) typeNames(types []int) string {
	names := make([]string, min(len(types), 3))
	for i := range names {
		names[i] = strconv.Quote(r.problem.VehicleTypes[types[i]].ID)
	}
	return strings.Join(names, " or ")
}

func figure(value float64) string {
	return strconv.FormatFloat(math.Round(value*1000)/1000, 'f', -1, 64)
}

func figures(values []float64) string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = figure(value)
	}
	return strings.Join(texts, ", ")
}
