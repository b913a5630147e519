// This program names everything that the first release exports, with its type or value. It must never change.
package main

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"time"

	"go.uber.org/zap"

	"github.com/kervan-vrp/kervan/coordinator"
	"github.com/kervan-vrp/kervan/pkg/formats"
	"github.com/kervan-vrp/kervan/pkg/models"
	"github.com/kervan-vrp/kervan/pkg/pipeline"
	"github.com/kervan-vrp/kervan/worker"
)

func main() { fmt.Println("done") }

func has[T any](*T) {}

func same[T comparable](got, want T) {
	if got != want {
		fmt.Printf("%v was %v\n", got, want)
	}
}

var (
	_ func(p *models.Problem, plan *models.Plan) error = models.Check
	_ func(lat float64, lon float64) models.Place      = models.LatLon
	_ func(p *models.Problem, plan *models.Plan) error = models.Schedule
	_ func(x float64, y float64) models.Place          = models.XY
)

func init() {
	same(models.Delivery, "delivery")
	same[models.Metric](models.Euclidean, "euclidean")
	same[models.Status](models.Feasible, "feasible")
	same[models.Reason](models.FleetExhausted, "fleet_exhausted")
	same(models.FormatVersion, 1)
	same[models.Metric](models.GreatCircle, "great_circle")
	same(models.MaxDepots, 10000)
	same(models.MaxDimensions, 32)
	same(models.MaxMatrixSize, 10000)
	// The release said that a limit may rise.
	same(min(models.MaxOrders, 250000), 250000)
	same(models.MaxSkills, 10000)
	same(models.MaxVehicleTypes, 1000)
	same(models.MaxWindows, 1000)
	same[models.Reason](models.NoSkill, "no_skill")
	same[models.Status](models.Optimal, "optimal")
	same[models.Status](models.Partial, "partial")
	same[models.Rounding](models.RoundNearest, "round")
	same[models.Rounding](models.RoundNone, "none")
	same[models.Rounding](models.RoundTrunc1, "trunc1")
	same[models.Reason](models.RouteLimit, "route_limit")
	same[models.Rule](models.RuleCapacity, "capacity")
	same[models.Rule](models.RuleCount, "count")
	same[models.Rule](models.RuleLowerBound, "lower_bound")
	same[models.Rule](models.RuleMaxDistance, "max_distance")
	same[models.Rule](models.RuleMaxDuration, "max_duration")
	same[models.Rule](models.RuleMaxVisits, "max_visits")
	same[models.Rule](models.RuleMissingOrder, "missing_order")
	same[models.Rule](models.RuleNoRoad, "no_road")
	same[models.Rule](models.RuleQuantity, "quantity")
	same[models.Rule](models.RuleShift, "shift")
	same[models.Rule](models.RuleSkills, "skills")
	same[models.Rule](models.RuleSplit, "split")
	same[models.Rule](models.RuleSplitUnit, "split_unit")
	same[models.Rule](models.RuleStatedCost, "stated_cost")
	same[models.Rule](models.RuleStatedDistance, "stated_distance")
	same[models.Rule](models.RuleStatedTime, "stated_time")
	same[models.Rule](models.RuleStatus, "status")
	same[models.Rule](models.RuleTimeWindow, "time_window")
	same[models.Rule](models.RuleUnassigned, "unassigned")
	same[models.Rule](models.RuleUnknownOrder, "unknown_order")
	same[models.Rule](models.RuleUnknownVehicle, "unknown_vehicle_type")
	same[models.Reason](models.Skipped, "skipped")
	same[models.Metric](models.TSPLIBAtt, "tsplib_att")
	same[models.Metric](models.TSPLIBCeil, "tsplib_ceil")
	same[models.Metric](models.TSPLIBGeo, "tsplib_geo")
	same[models.Reason](models.TimeWindow, "time_window")
	same(models.Tolerance, 1e-06)
	same[models.Reason](models.TooLarge, "too_large")
	same[models.Reason](models.Unreachable, "unreachable")
}

func _(v models.CheckError) {
	has[[]models.Violation](&v.Violations)
	var _ interface{ Error() string } = &v
}

func _(v models.Cost) {
	has[float64](&v.Total)
	has[float64](&v.Fixed)
	has[float64](&v.Distance)
	has[float64](&v.Duration)
	has[float64](&v.Skipped)
	same(v, v)
}

func _(v models.Depot) {
	has[string](&v.ID)
	has[models.Place](&v.Place)
	has[json.RawMessage](&v.Meta)
}

func _(v models.Fault) {
	has[string](&v.Place)
	has[string](&v.Message)
	has[string](&v.List)
	has[int](&v.Index)
	has[string](&v.Key)
	same(v, v)
}

func _(v models.FleetOption) {
	has[int](&v.Vehicles)
	has[float64](&v.FixedCost)
	has[float64](&v.Lambda)
	has[bool](&v.Accepted)
	same(v, v)
}

func _(v models.InputError) {
	has[string](&v.File)
	has[[]models.Fault](&v.Faults)
	has[int](&v.Omitted)
	var _ interface{ Error() string } = &v
}

func _(v models.Matrix) {
	has[int](&v.Size)
	has[[]float64](&v.Cells)
	var _ interface {
		At(from int, to int) float64
	} = &v
}

func _(v models.Metric) {
	has[string]((*string)(&v))
}

func _(v models.Order) {
	has[string](&v.ID)
	has[models.Place](&v.Place)
	has[[]float64](&v.Demand)
	has[float64](&v.Setup)
	has[float64](&v.Service)
	has[[]models.Window](&v.Windows)
	has[[]string](&v.Skills)
	has[int](&v.MaxVisits)
	has[float64](&v.SplitUnit)
	has[*float64](&v.SkipCost)
	has[json.RawMessage](&v.Meta)
}

func _(v models.Place) {
	has[*models.Point](&v.Point)
	has[*int](&v.Location)
	same(v, v)
}

func _(v models.Plan) {
	has[int](&v.FormatVersion)
	has[string](&v.Name)
	has[models.Status](&v.Status)
	has[models.Rounding](&v.Rounding)
	has[bool](&v.SplitDeliveries)
	has[models.Cost](&v.Cost)
	has[*float64](&v.LowerBound)
	has[[]models.Route](&v.Routes)
	has[[]models.Unassigned](&v.Unassigned)
	has[[]models.Stage](&v.Stages)
	has[[]models.Sample](&v.History)
	has[[][]string](&v.Clusters)
	has[[]models.FleetOption](&v.Fleets)
	has[[]string](&v.Notes)
	has[json.RawMessage](&v.Meta)
}

func _(v models.Point) {
	has[float64](&v.X)
	has[float64](&v.Y)
	has[bool](&v.Geographic)
	same(v, v)
}

func _(v models.Problem) {
	has[string](&v.Name)
	has[bool](&v.SplitDeliveries)
	has[[]models.Depot](&v.Depots)
	has[[]models.VehicleType](&v.VehicleTypes)
	has[[]models.Order](&v.Orders)
	has[models.Travel](&v.Travel)
	has[models.Rounding](&v.Rounding)
	has[json.RawMessage](&v.Meta)
	var _ interface{ Validate() error } = &v
}

func _(v models.Reason) {
	has[string]((*string)(&v))
}

func _(v models.Rounding) {
	has[string]((*string)(&v))
}

func _(v models.Route) {
	has[string](&v.VehicleType)
	has[float64](&v.Distance)
	has[float64](&v.Cost)
	has[float64](&v.Departure)
	has[float64](&v.Return)
	has[[]models.Stop](&v.Stops)
	has[json.RawMessage](&v.Meta)
}

func _(v models.Rule) {
	has[string]((*string)(&v))
}

func _(v models.Sample) {
	has[float64](&v.Seconds)
	has[float64](&v.Cost)
	has[string](&v.Stage)
	same(v, v)
}

func _(v models.Stage) {
	has[string](&v.Name)
	has[float64](&v.Cost)
	has[float64](&v.Seconds)
	has[int](&v.Tasks)
	has[int](&v.Unproved)
	same(v, v)
}

func _(v models.Status) {
	has[string]((*string)(&v))
}

func _(v models.Stop) {
	has[string](&v.Type)
	has[string](&v.Order)
	has[[]float64](&v.Quantity)
	has[float64](&v.Arrival)
	has[float64](&v.Start)
	has[float64](&v.Departure)
	has[json.RawMessage](&v.Meta)
}

func _(v models.Travel) {
	has[float64](&v.Speed)
	has[float64](&v.Detour)
	has[models.Metric](&v.Metric)
	has[*models.Matrix](&v.Distances)
	has[*models.Matrix](&v.Durations)
	has[json.RawMessage](&v.Meta)
}

func _(v models.Unassigned) {
	has[string](&v.Order)
	has[[]float64](&v.Quantity)
	has[models.Reason](&v.Reason)
	has[string](&v.Message)
	has[json.RawMessage](&v.Meta)
}

func _(v models.VehicleType) {
	has[string](&v.ID)
	has[*int](&v.Count)
	has[[]float64](&v.Capacity)
	has[float64](&v.FixedCost)
	has[*float64](&v.CostPerDistance)
	has[float64](&v.CostPerHour)
	has[string](&v.Start)
	has[string](&v.End)
	has[bool](&v.Open)
	has[*models.Window](&v.Shift)
	has[*float64](&v.MaxDuration)
	has[*float64](&v.MaxDistance)
	has[[]string](&v.Skills)
	has[json.RawMessage](&v.Meta)
}

func _(v models.Violation) {
	has[models.Rule](&v.Rule)
	has[int](&v.Route)
	has[string](&v.Order)
	has[string](&v.Message)
	same(v, v)
	var _ interface{ String() string } = v
}

func _(v models.Window) {
	has[float64](&v.Start)
	has[float64](&v.End)
	same(v, v)
}

var (
	_ func(name string, r io.Reader, p *models.Problem) (*models.Plan, error)         = formats.DecodePlan
	_ func(name string, r io.Reader) (*models.Problem, []string, error)               = formats.DecodeProblem
	_ func(path string) (formats.Format, error)                                       = formats.FormatOf
	_ func(path string, p *models.Problem) (*models.Plan, error)                      = formats.ReadPlan
	_ func(path string) (*models.Problem, []string, error)                            = formats.ReadProblem
	_ func(w io.Writer, f formats.Format, p *models.Problem, plan *models.Plan) error = formats.WritePlan
	_ func(to io.Writer, p *models.Problem) error                                     = formats.WriteProblem
)

func init() {
	same[formats.Format](formats.CSV, "csv")
	same[formats.Format](formats.GeoJSON, "geojson")
	same[formats.Format](formats.HTML, "html")
	same[formats.Format](formats.JSON, "json")
	same[formats.Format](formats.Sol, "sol")
	same[formats.Format](formats.XLSX, "xlsx")
}

func _(v formats.Format) {
	has[string]((*string)(&v))
}

var (
	_ func(orders int) time.Duration                                                               = pipeline.DefaultTimeLimit
	_ func(ctx context.Context, task []byte) (result []byte, err error)                            = pipeline.RunTask
	_ func(ctx context.Context, p *models.Problem, options pipeline.Options) (*models.Plan, error) = pipeline.Solve
)

func init() {
	same[pipeline.Method](pipeline.Auto, "auto")
	same[pipeline.Engine](pipeline.EngineAuto, "auto")
	same[pipeline.Engine](pipeline.EngineCP, "cp")
	same[pipeline.Engine](pipeline.EngineMIP, "mip")
	same[pipeline.Method](pipeline.SetCover, "setcover")
	same[pipeline.Method](pipeline.Threshold, "threshold")
}

func _(v pipeline.Engine) {
	has[string]((*string)(&v))
}

func _(v pipeline.Executor) {
	var implementation interface {
		Execute(ctx context.Context, round pipeline.Round) ([]pipeline.Result, error)
		Slots(ctx context.Context) (int, error)
	} = v
	v = implementation
}

func _(v pipeline.Method) {
	has[string]((*string)(&v))
}

func _(v pipeline.Options) {
	has[time.Duration](&v.TimeLimit)
	has[int64](&v.Iterations)
	has[pipeline.Method](&v.Method)
	has[pipeline.Engine](&v.Engine)
	has[uint64](&v.Seed)
	has[int](&v.Workers)
	has[*models.Plan](&v.Initial)
	has[pipeline.ThresholdOptions](&v.Threshold)
	has[[]string](&v.Skip)
	has[pipeline.Executor](&v.Executor)
	has[func(pipeline.Progress)](&v.Progress)
	has[func(state []byte, best *models.Plan) error](&v.Checkpoint)
	has[[]byte](&v.Resume)
	var _ interface{ Validate() error } = &v
}

func _(v pipeline.Progress) {
	has[string](&v.Stage)
	has[int](&v.Round)
	has[float64](&v.Cost)
	has[int](&v.Unassigned)
	has[time.Duration](&v.Elapsed)
	has[time.Duration](&v.Remaining)
	has[float64](&v.Done)
	same(v, v)
}

func _(v pipeline.Result) {
	has[[]byte](&v.Body)
	has[error](&v.Err)
}

func _(v pipeline.Round) {
	has[int](&v.Number)
	has[[][]byte](&v.Tasks)
	has[time.Time](&v.Deadline)
	has[func(task int, result []byte) error](&v.Verify)
}

func _(v pipeline.ThresholdOptions) {
	has[float64](&v.First)
	has[float64](&v.Step)
	has[int](&v.MaxOrders)
	has[int](&v.MaxVehicles)
	same(v, v)
}

var (
	_ func() coordinator.Limits                                  = coordinator.DefaultLimits
	_ func(ctx context.Context, config coordinator.Config) error = coordinator.Run
)

func _(v coordinator.Config) {
	has[net.Listener](&v.Listener)
	has[*tls.Config](&v.TLS)
	has[string](&v.Token)
	has[bool](&v.NoAuth)
	has[coordinator.Connection](&v.Connection)
	has[int](&v.Slots)
	has[string](&v.OSRM)
	has[coordinator.Limits](&v.Limits)
	has[*zap.Logger](&v.Logger)
	same(v, v)
	var _ interface{ Validate() error } = &v
}

func _(v coordinator.Connection) {
	has[string](&v.NATS)
	has[string](&v.NATSCredentials)
	has[string](&v.Redis)
	has[*tls.Config](&v.NATSTLS)
	has[*tls.Config](&v.RedisTLS)
	has[time.Duration](&v.Heartbeat)
	same(v, v)
	var _ interface{ Validate() error } = v
}

func _(v coordinator.Limits) {
	has[int64](&v.BodyBytes)
	has[int](&v.Orders)
	has[time.Duration](&v.TimeLimit)
	has[int](&v.Queued)
	has[int](&v.Running)
	has[time.Duration](&v.Retention)
	same(v, v)
}

var (
	_ func(ctx context.Context, config worker.Config) error = worker.Run
)

func _(v worker.Config) {
	has[worker.Connection](&v.Connection)
	has[int](&v.Slots)
	has[time.Duration](&v.Grace)
	has[net.Listener](&v.Listener)
	has[*zap.Logger](&v.Logger)
	same(v, v)
}

func _(v worker.Connection) {
	has[string](&v.NATS)
	has[string](&v.NATSCredentials)
	has[string](&v.Redis)
	has[*tls.Config](&v.NATSTLS)
	has[*tls.Config](&v.RedisTLS)
	has[time.Duration](&v.Heartbeat)
	same(v, v)
	var _ interface{ Validate() error } = v
}
