package rddts

import org.apache.spark.util.AccumulatorV2

/** `kind` names the event that takes it to Node. */
final case class Report(kind: String, bytes: Array[Byte])

/**
 * What tasks of any stage have to tell the driver. Spark merges a task's accumulators before it ends the job,
 * and here that passes them to `deliver`.
 */
final class Reports(@transient private val deliver: Report => Unit)
    extends AccumulatorV2[Report, Vector[Report]] {
  @volatile private var held = Vector.empty[Report]

  def value: Vector[Report] = held
  def isZero: Boolean = held.isEmpty
  def reset(): Unit = held = Vector.empty
  def add(report: Report): Unit = held :+= report
  def merge(other: AccumulatorV2[Report, Vector[Report]]): Unit = other.value.foreach(deliver)

  def copy(): Reports = {
    val copied = new Reports(deliver)
    copied.held = held
    copied
  }
}
