// The queries of ../queries/plans.ts on Spark's own RDDs and DataFrames, with the protocol of ../measure.ts.
import com.fasterxml.jackson.databind.ObjectMapper
import java.io.File
import org.apache.commons.io.FileUtils
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.expressions.Window
import org.apache.spark.sql.functions._
import org.apache.spark.sql.{DataFrame, SparkSession}
import org.apache.spark.{SparkConf, SparkContext}
import scala.jdk.CollectionConverters._

/** As ../queries/inputs.ts has them. */
final case class Inputs(scale: String) {
  def table(name: String): String = s".cache/bench/tpch-x$scale/$name.csv"
  val measurements = s".cache/bench/measurements-x$scale/measurements.txt"
  val events = s".cache/bench/events-x$scale/events.jsonl"
  val output = "out/bench/saved"
  val sessionGap: Long = 30 * 60 * 1000
}

final case class Event(user: Long, country: String, time: Long, kind: String, path: String, tags: Array[String])

/** Lines are cut with a plain `split`, which checks nothing. Only cells after the ones in use are quoted. */
object OnRdds {
  private lazy val json = new ObjectMapper

  private def rows(sc: SparkContext, path: String, cells: Int): RDD[Array[String]] =
    sc.textFile(path).mapPartitionsWithIndex((index, lines) => lines.drop(if (index == 0) 1 else 0).map(_.split(",", cells)))

  private def add(a: Array[Double], b: Array[Double]): Array[Double] = {
    var i = 0
    while (i < a.length) { a(i) += b(i); i += 1 }
    a
  }

  private def q1(sc: SparkContext, inputs: Inputs): Seq[Double] =
    rows(sc, inputs.table("lineitem"), 12)
      .filter(_(10) <= "1998-09-02")
      .map { item =>
        val (price, discount) = (item(5).toDouble, item(6).toDouble)
        val discounted = price * (1 - discount)
        (item(8), item(9)) -> Array(item(4).toDouble, price, discounted, discounted * (1 + item(7).toDouble), discount, 1.0)
      }
      .reduceByKey(add)
      .collect()
      .sortBy(_._1)
      .toSeq
      .flatMap { case (_, s) => Seq(s(0), s(1), s(2), s(3), s(0) / s(5), s(1) / s(5), s(4) / s(5), s(5)) }

  private def q3(sc: SparkContext, inputs: Inputs): Seq[Double] = {
    // A customer's address is quoted and may hold commas. The segment is the last cell before the quoted comment.
    val customers = rows(sc, inputs.table("customer"), 2).filter(_(1).contains(",BUILDING,")).map(c => c(0).toLong -> 0)
    val orders = rows(sc, inputs.table("orders"), 9)
      .filter(_(4) < "1995-03-15")
      .map(order => order(1).toLong -> (order(0).toLong, order(4), order(7).toInt))
      .join(customers)
      .map { case (_, ((key, date, priority), _)) => key -> (date, priority) }
    rows(sc, inputs.table("lineitem"), 12)
      .filter(_(10) > "1995-03-15")
      .map(item => item(0).toLong -> item(5).toDouble * (1 - item(6).toDouble))
      .join(orders)
      .map { case (key, (revenue, (date, priority))) => (key, date, priority) -> revenue }
      .reduceByKey(_ + _)
      .map { case ((key, date, _), revenue) => (-revenue, date, key) }
      .takeOrdered(10)
      .toSeq
      .flatMap { case (negated, _, key) => Seq(key.toDouble, -negated) }
  }

  private def stations(sc: SparkContext, inputs: Inputs): Seq[Double] =
    sc.textFile(inputs.measurements)
      .map { line =>
        val at = line.indexOf(';')
        line.substring(0, at) -> line.substring(at + 1).toDouble
      }
      .aggregateByKey(Array(Double.PositiveInfinity, Double.NegativeInfinity, 0, 0))(
        (s, n) => { s(0) = math.min(s(0), n); s(1) = math.max(s(1), n); s(2) += n; s(3) += 1; s },
        (a, b) => Array(math.min(a(0), b(0)), math.max(a(1), b(1)), a(2) + b(2), a(3) + b(3))
      )
      .collect()
      .sortBy(_._1)
      .toSeq
      .flatMap { case (_, s) => Seq(s(0), s(1), s(2) / s(3)) }

  private def eventOf(line: String): Event = {
    val event = json.readTree(line)
    val (user, page) = (event.get("user"), event.get("page"))
    val tags = page.get("tags").elements.asScala.map(_.asText).toArray
    Event(user.get("id").asLong, user.get("country").asText, event.get("time").asLong, event.get("type").asText, page.get("path").asText, tags)
  }

  private def sessions(sc: SparkContext, inputs: Inputs): Seq[Double] =
    sc.textFile(inputs.events)
      .map(eventOf)
      .groupBy(_.user)
      .map { case (_, own) =>
        val times = own.map(_.time).toArray.sorted
        val count = times.indices.count(i => i == 0 || times(i) - times(i - 1) > inputs.sessionGap).toDouble
        Array(1, count, count * count)
      }
      .reduce(add)
      .toSeq

  private def sortOrders(sc: SparkContext, inputs: Inputs): Seq[Double] = {
    val header = sc.textFile(inputs.table("orders")).first()
    FileUtils.deleteQuietly(new File(inputs.output))
    rows(sc, inputs.table("orders"), 9)
      .sortBy(order => (order(4), order(0).toLong))
      .mapPartitions(orders => Iterator(header) ++ orders.map(_.mkString(",")))
      .saveAsTextFile(inputs.output)
    Nil
  }

  val queries: Map[String, (SparkContext, Inputs) => Seq[Double]] =
    Map("q1" -> q1, "q3" -> q3, "rowsText" -> stations, "rowsCsv" -> stations, "sessions" -> sessions, "sortOrders" -> sortOrders)
}

/** Schemas are given, so no pass is spent on inferring them. */
object OnDataFrames {
  private val schemas = Map(
    "lineitem" -> ("l_orderkey long, l_partkey long, l_suppkey long, l_linenumber int, l_quantity double, " +
      "l_extendedprice double, l_discount double, l_tax double, l_returnflag string, l_linestatus string, " +
      "l_shipdate string, l_commitdate string, l_receiptdate string, l_shipinstruct string, l_shipmode string, l_comment string"),
    "orders" -> ("o_orderkey long, o_custkey long, o_orderstatus string, o_totalprice double, o_orderdate string, " +
      "o_orderpriority string, o_clerk string, o_shippriority int, o_comment string"),
    "customer" -> ("c_custkey long, c_name string, c_address string, c_nationkey int, c_phone string, c_acctbal double, " +
      "c_mktsegment string, c_comment string")
  )

  private def table(spark: SparkSession, inputs: Inputs, name: String): DataFrame =
    spark.read.schema(schemas(name)).option("header", true).csv(inputs.table(name))

  private def numbers(frame: DataFrame): Seq[Double] =
    frame.collect().toSeq.flatMap(_.toSeq.collect { case number: Number => number.doubleValue })

  private def discounted = col("l_extendedprice") * (lit(1) - col("l_discount"))

  private def q1(spark: SparkSession, inputs: Inputs): Seq[Double] = numbers(
    table(spark, inputs, "lineitem")
      .where("l_shipdate <= '1998-09-02'")
      .groupBy("l_returnflag", "l_linestatus")
      .agg(
        sum("l_quantity"),
        sum("l_extendedprice"),
        sum(discounted),
        sum(discounted * (lit(1) + col("l_tax"))),
        avg("l_quantity"),
        avg("l_extendedprice"),
        avg("l_discount"),
        count("*")
      )
      .orderBy("l_returnflag", "l_linestatus")
  )

  private def q3(spark: SparkSession, inputs: Inputs): Seq[Double] = numbers(
    table(spark, inputs, "customer")
      .where("c_mktsegment = 'BUILDING'")
      .join(table(spark, inputs, "orders").where("o_orderdate < '1995-03-15'"), expr("c_custkey = o_custkey"))
      .join(table(spark, inputs, "lineitem").where("l_shipdate > '1995-03-15'"), expr("l_orderkey = o_orderkey"))
      .groupBy("l_orderkey", "o_orderdate", "o_shippriority")
      .agg(sum(discounted).as("revenue"))
      .orderBy(desc("revenue"), col("o_orderdate"), col("l_orderkey"))
      .limit(10)
      .select("l_orderkey", "revenue")
  )

  private def stations(measurements: DataFrame): Seq[Double] =
    numbers(measurements.groupBy("station").agg(min("degrees"), max("degrees"), avg("degrees")).orderBy("station"))

  private def rowsText(spark: SparkSession, inputs: Inputs): Seq[Double] = stations(
    spark.read
      .text(inputs.measurements)
      .selectExpr("substring_index(value, ';', 1) station", "double(substring_index(value, ';', -1)) degrees")
  )

  private def rowsCsv(spark: SparkSession, inputs: Inputs): Seq[Double] =
    stations(spark.read.schema("station string, degrees double").option("sep", ";").csv(inputs.measurements))

  private def sessions(spark: SparkSession, inputs: Inputs): Seq[Double] = {
    val schema = "user struct<id: long, country: string>, time long, type string, page struct<path: string, tags: array<string>>"
    val pause = col("time") - lag("time", 1).over(Window.partitionBy("id").orderBy("time"))
    numbers(
      spark.read
        .schema(schema)
        .json(inputs.events)
        .select("user.id", "time")
        .withColumn("starts", coalesce(pause > inputs.sessionGap, lit(true)))
        .groupBy("id")
        .agg(count_if(col("starts")).as("n"))
        .selectExpr("count(*)", "sum(n)", "sum(n * n)")
    )
  }

  private def sortOrders(spark: SparkSession, inputs: Inputs): Seq[Double] = {
    val sorted = table(spark, inputs, "orders").orderBy("o_orderdate", "o_orderkey")
    // By default the writer trims cells.
    val untrimmed = Map("ignoreLeadingWhiteSpace" -> "false", "ignoreTrailingWhiteSpace" -> "false")
    sorted.write.mode("overwrite").option("header", true).options(untrimmed).csv(inputs.output)
    Nil
  }

  val queries: Map[String, (SparkSession, Inputs) => Seq[Double]] =
    Map("q1" -> q1, "q3" -> q3, "rowsText" -> rowsText, "rowsCsv" -> rowsCsv, "sessions" -> sessions, "sortOrders" -> sortOrders)
}

/** Arguments: `rdd` or `dataframe`, the query, the scale, and the seconds to spend on warm runs. */
object Queries {
  def main(args: Array[String]): Unit = {
    val Array(api, name, scale, seconds) = args.take(4)
    val sc = new SparkContext(new SparkConf().setAppName(name).setIfMissing("spark.sql.shuffle.partitions", "4"))
    lazy val session = SparkSession.builder().getOrCreate()
    Protocol.measure(seconds.toDouble) {
      if (api == "rdd") OnRdds.queries(name)(sc, Inputs(scale)) else OnDataFrames.queries(name)(session, Inputs(scale))
    }
    sc.stop()
  }
}
