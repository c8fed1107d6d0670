package oracle

import com.fasterxml.jackson.databind.JsonNode
import java.math.{BigDecimal, MathContext}
import scala.jdk.CollectionConverters._

/** The JVM twin of values.ts. */
object Values {
  val Modulus = 1000003

  /** The type that stands for a JavaScript number: Int, else Long, else Double. */
  def number(n: Double): Any =
    if (n.isValidInt) n.toInt
    else if (n.isWhole && n >= -math.pow(2, 63) && n < math.pow(2, 63)) n.toLong
    else n

  def decode(json: JsonNode): Any =
    if (json.isNull) null
    else if (json.isNumber) number(json.asDouble)
    else if (json.isBoolean) json.asBoolean
    else if (json.isTextual) json.asText
    else if (json.isArray) tuple(decodeAll(json))
    else if (json.has("bigint")) json.get("bigint").asText.toLong
    else if (json.has("double")) number(json.get("double").asText.toDouble)
    else if (json.has("left")) Left(decode(json.get("left")))
    else if (json.has("right")) Right(decode(json.get("right")))
    else decodeAll(json.get("option")).headOption

  def decodeAll(json: JsonNode): Vector[Any] = json.asScala.map(decode).toVector

  private def tuple(fields: Vector[Any]): Any =
    Class.forName(s"scala.Tuple${fields.size}").getConstructors.head.newInstance(fields.map(_.asInstanceOf[AnyRef]): _*)

  def show(value: Any): String = value match {
    case text: String    => s"'$text'"
    case n: Double       => new BigDecimal(n, new MathContext(15)).stripTrailingZeros.toPlainString
    case None            => "None"
    case Some(inner)     => s"Some(${show(inner)})"
    case Left(inner)     => s"Left(${show(inner)})"
    case Right(inner)    => s"Right(${show(inner)})"
    case fields: Product => fields.productIterator.map(show).mkString("(", ",", ")")
    case other           => String.valueOf(other)
  }

  def bag(values: IterableOnce[Any]): String = values.iterator.map(show).toVector.sorted.mkString("{", ",", "}")

  def amount(value: Any): Int = value match {
    case n: Int if n >= 0 && n < Modulus => n
    case other                           => show(other).foldLeft(0)((sum, unit) => (sum * 31 + unit) % Modulus)
  }

  def add(a: Any, b: Any): Any = (amount(a) + amount(b)) % Modulus

  def chain(a: Any, b: Any): Any = (amount(a) * 31 + amount(b)) % Modulus

  def measure(value: Any): Double = (amount(value) % 41) / 10.0 - 1

  def oddMeasure(value: Any): Double =
    Seq(Double.NaN, Double.PositiveInfinity, Double.NegativeInfinity, -0.0, 0.0)
      .lift(amount(value) % 12)
      .getOrElse(measure(value))

  def copies(value: Any): Seq[Any] = Seq.fill(amount(value) % 3)(value)

  def refuse(): Nothing = throw new IllegalArgumentException("refused on purpose")

  def settleTies[A](values: Iterator[A], keyOf: A => Any): Iterator[A] = {
    val all = values.toVector
    val keys = all.map(value => show(keyOf(value)))
    val runs = keys.indices.drop(1).scanLeft(0)((run, i) => if (keys(i) == keys(i - 1)) run else run + 1)
    all.zip(runs).sortBy { case (value, run) => (run, show(value)) }.iterator.map(_._1)
  }

  object Natural extends Ordering[Any] {
    def compare(a: Any, b: Any): Int = (a, b) match {
      case (x: Number, y: Number) => new BigDecimal(show(x)).compareTo(new BigDecimal(show(y)))
      case (_: Number, _)         => -1
      case (_, _: Number)         => 1
      case _                      => show(a).compareTo(show(b))
    }
  }
}
