package oracle

import java.nio.file.Files
import oracle.Values._
import org.apache.spark.rdd.RDD

/** The JVM twin of the actions in catalogue/. Each result is something that Jackson writes as JSON. */
object Actions {
  private implicit val ordering: Ordering[Any] = Natural

  /** Where rdd-ts gives `None`, Spark throws. */
  private def optional(result: => Any): String =
    try show(Some(result))
    catch { case thrown: UnsupportedOperationException if thrown.getMessage == "empty collection" => show(None) }

  def apply(rdd: RDD[Any], call: Call): Any = {
    def pairs = Steps.pairsOf(rdd)
    def numbers = if (call.has("odd")) rdd.map(oddMeasure) else rdd.map(measure)
    call.op match {
      case "collect"            => rdd.collect().map(show)
      case "count"              => rdd.count()
      case "isEmpty"            => rdd.isEmpty()
      case "getNumPartitions"   => rdd.getNumPartitions
      case "first"              => optional(rdd.first())
      case "take"               => rdd.take(call.int("n")).map(show)
      case "takeOrdered"        => rdd.takeOrdered(call.int("n")).map(show)
      case "top"                => rdd.top(call.int("n")).map(show)
      case "min"                => optional(rdd.min())
      case "max"                => optional(rdd.max())
      case "reduce"             => optional(rdd.reduce(add))
      case "treeReduce"         => optional(rdd.treeReduce(add, call.int("depth")))
      case "fold"               => rdd.fold(call.value("zero"))(add)
      case "aggregate"          => rdd.aggregate(call.value("zero"))(chain, add)
      case "treeAggregate"      => rdd.treeAggregate(call.value("zero"))(chain, add, call.int("depth"))
      case "countByValue"       => bag(rdd.countByValue())
      case "countByKey"         => bag(pairs.countByKey())
      case "collectAsMap"       => bag(pairs.collectAsMap())
      case "reduceByKeyLocally" => bag(pairs.reduceByKeyLocally(add))
      case "lookup"             => bag(pairs.lookup(call.value("key")))
      case "sum"                => numbers.sum()
      case "mean"               => if (rdd.isEmpty()) Seq() else Seq(numbers.mean())
      case "takeSample" =>
        rdd.takeSample(call.flag("withReplacement"), call.int("n"), call.long("seed")).map(show)
      case "stats" =>
        val s = numbers.stats()
        Seq[Any](s.count, s.mean, s.min, s.max, s.variance, s.stdev, s.sampleVariance, s.sampleStdev)
      case "histogram" if call.has("edges") => Seq(call.doubles("edges"), numbers.histogram(call.doubles("edges")))
      case "histogram"                      => numbers.histogram(call.int("buckets"))
      case "foreach" =>
        val refused = call.int("refused")
        rdd.foreach(value => if (amount(value) % 20 == refused) refuse())
        "done"
      case "foreachPartition" =>
        val refused = call.int("refused")
        rdd.foreachPartition(values => if (values.size == refused) refuse())
        "done"
      case "saveAsTextFile" =>
        val folder = Files.createTempDirectory("output").resolve("saved")
        rdd.map(show).saveAsTextFile(folder.toString)
        val names = folder.toFile.list().filterNot(_.startsWith(".")).sorted
        names.map(name => Seq(name, Files.readString(folder.resolve(name))))
      case "sortByKey" =>
        val sorted = pairs.sortByKey(call.flag("ascending"), call.int("partitions"))
        Seq(sorted.keys.collect().map(show), bag(sorted.collect()))
    }
  }
}
