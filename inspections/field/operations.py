"""Every operation of the field page, by its name. Readings have their own keys and replies."""

from inspections.field import bench_operations as bench
from inspections.field import check_operations as checks
from inspections.field import product_operations as products
from inspections.field import visit_operations as visits
from inspections.field.operation import Operation

OPERATIONS: dict[str, type[Operation]] = {
    operation.name: operation
    for operation in (
        *(visits.StartVisit, visits.ChangeVisit, visits.AbandonVisit, visits.AddPhoto),
        *(visits.CheckControl, visits.CheckLabel, visits.HandOver, visits.SubmitVisit),
        *(checks.OpeningCheck, checks.ClosingCheck, checks.AnswerCheck),
        *(products.Scan, products.DescribeProduct, products.ChangeProduct),
        *(bench.StateFigures, bench.Remark, bench.CorrectForBuoyancy, bench.ChooseInstruments),
        *(bench.Correct, bench.AnswerQuery, bench.ReplacePack, bench.AbandonTest),
    )
}
