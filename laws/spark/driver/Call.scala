package oracle

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.{HashPartitioner, Partitioner}
import scala.jdk.CollectionConverters._

final case class ByAmount(numPartitions: Int) extends Partitioner {
  def getPartition(key: Any): Int = Values.amount(key) % numPartitions
}

/** One operator of a job, with its arguments. */
final class Call(json: JsonNode) {
  def op: String = json.get("op").asText
  def has(name: String): Boolean = json.has(name)
  def int(name: String): Int = json.get(name).asInt
  def long(name: String): Long = json.get(name).asLong
  def double(name: String): Double = json.get(name).asDouble
  def flag(name: String): Boolean = json.get(name).asBoolean
  def text(name: String): String = json.get(name).asText
  def value(name: String): Any = Values.decode(json.get(name))
  def values(name: String): Vector[Any] = Values.decodeAll(json.get(name))
  def list(name: String): Vector[JsonNode] = json.get(name).asScala.toVector
  def doubles(name: String): Array[Double] = list(name).map(_.asDouble).toArray

  def partitioner: Partitioner = if (has("hash")) new HashPartitioner(int("hash")) else ByAmount(int("custom"))

  /** Chooses between an operator's overloads, so that its defaults are Spark's own. */
  def sized[A](byDefault: => A, byCount: Int => A): A = if (has("partitions")) byCount(int("partitions")) else byDefault

  def placed[A](byDefault: => A, byCount: Int => A, byPartitioner: Partitioner => A): A =
    if (has("hash") || has("custom")) byPartitioner(partitioner) else sized(byDefault, byCount)
}
