package oracle

import oracle.Values._
import org.apache.spark.rdd.RDD
import org.apache.spark.storage.StorageLevel
import scala.reflect.ClassTag

/** The JVM twin of the transformations in catalogue/. Functions capture locals only, so that they serialise. */
object Steps {
  type Pairs = RDD[(Any, Any)]

  private implicit val ordering: Ordering[Any] = Natural

  /** A cast alone would keep the old class tag, by which Spark makes its arrays. */
  private def retagged[A: ClassTag](rdd: RDD[_]): RDD[A] = rdd.asInstanceOf[RDD[A]].mapPartitions(identity, true)

  def pairsOf(rdd: RDD[_]): Pairs = retagged(rdd)

  def apply(rdd: RDD[Any], others: Seq[RDD[Any]], call: Call, keys: Vector[Any]): RDD[Any] = {
    val keyOf = (value: Any) => keys(amount(value) % keys.size)
    retagged(if (others.isEmpty) narrow(rdd, call, keyOf) else twoInputs(rdd, others, call))
  }

  private def elementFunction(name: String, keyOf: Any => Any): Any => Any = name match {
    case "key"    => keyOf
    case "digit"  => amount(_) % 10
    case "tuple"  => value => (keyOf(value), amount(value) % 2, "x")
    case "refuse" => value => if (amount(value) % 7 == 0) refuse() else value
  }

  private def partitionFunction(name: String): Iterator[Any] => Iterator[Any] = name match {
    case "sort"     => _.toVector.sortBy(show).iterator
    case "reverse"  => _.toVector.reverseIterator
    case "firstTwo" => _.take(2)
  }

  private def narrow(rdd: RDD[Any], call: Call, keyOf: Any => Any): RDD[_] = call.op match {
    case "map"           => rdd.map(elementFunction(call.text("f"), keyOf))
    case "flatMap"       => rdd.flatMap(copies)
    case "filter"        => rdd.filter(amount(_) % 3 != 0)
    case "filterMap"     => rdd.collect[Any] { case value if amount(value) % 3 != 0 => keyOf(value) }
    case "mapPartitions" => rdd.mapPartitions(partitionFunction(call.text("f")), call.flag("preservesPartitioning"))
    case "mapPartitionsWithIndex" => rdd.mapPartitionsWithIndex((index, values) => Iterator((index, bag(values))))
    case "glom"                   => rdd.glom().map(values => bag(values))
    case "keyBy"                  => rdd.keyBy(keyOf)
    case "keys"                   => pairsOf(rdd).keys
    case "values"                 => pairsOf(rdd).values
    case "mapValues"              => pairsOf(rdd).mapValues(elementFunction(call.text("f"), keyOf))
    case "flatMapValues"          => pairsOf(rdd).flatMapValues(copies)
    case "pipe" =>
      val env = Map("GREETING" -> "two words")
      if (call.has("line")) rdd.map(show).pipe(call.text("line"), env)
      else rdd.map(show).pipe(call.list("words").map(_.asText), env)
    case _ => layout(rdd, call, keyOf)
  }

  private def layout(rdd: RDD[Any], call: Call, keyOf: Any => Any): RDD[_] = call.op match {
    case "distinct"        => call.sized(rdd.distinct(), rdd.distinct(_))
    case "coalesce"        => rdd.coalesce(call.int("partitions"), call.flag("shuffle"))
    case "repartition"     => rdd.repartition(call.int("partitions"))
    case "zipWithIndex"    => rdd.zipWithIndex().map { case (value, index) => (value, index.toInt) }
    case "zipWithUniqueId" => rdd.zipWithUniqueId().map { case (value, id) => (value, id.toInt) }
    case "cache"           => retagged[Any](rdd).cache()
    case "persist"         => retagged[Any](rdd).persist(StorageLevel.fromString(call.text("level")))
    case "setName"         => rdd.setName("named")
    case "sample"          => rdd.sample(call.flag("withReplacement"), call.double("fraction"), call.long("seed"))
    case "randomSplit"     => rdd.randomSplit(call.doubles("weights"), call.long("seed"))(call.int("chosen"))
    case "groupBy" =>
      call.placed(rdd.groupBy(keyOf), rdd.groupBy(keyOf, _), rdd.groupBy(keyOf, _)).mapValues(bag)
    case "sortBy" =>
      val ascending = call.flag("ascending")
      val sorted = call.sized(rdd.sortBy(keyOf, ascending), rdd.sortBy(keyOf, ascending, _))
      sorted.mapPartitions(settleTies(_, keyOf), true)
    case _ => byKey(pairsOf(rdd), call)
  }

  private def tiesSettled(rdd: Pairs): Pairs = rdd.mapPartitions(settleTies[(Any, Any)](_, _._1), true)

  private def byKey(rdd: Pairs, call: Call): RDD[_] = call.op match {
    case "partitionBy" => rdd.partitionBy(call.partitioner)
    case "groupByKey"  => call.placed(rdd.groupByKey(), rdd.groupByKey(_), rdd.groupByKey(_)).mapValues(bag)
    case "reduceByKey" => call.placed(rdd.reduceByKey(add _), rdd.reduceByKey(add _, _), rdd.reduceByKey(_, add _))
    case "foldByKey" =>
      val zero = call.value("zero")
      call.placed(rdd.foldByKey(zero)(add), rdd.foldByKey(zero, _)(add), rdd.foldByKey(zero, _)(add))
    case "aggregateByKey" =>
      val zero = call.value("zero")
      call.placed(
        rdd.aggregateByKey(zero)(chain, add),
        rdd.aggregateByKey(zero, _)(chain, add),
        rdd.aggregateByKey(zero, _)(chain, add)
      )
    case "combineByKey" =>
      val create = (value: Any) => add(value, 10000)
      val mergeValue = (sum: Any, value: Any) => add(add(sum, value), 100)
      call.placed(
        rdd.combineByKey(create, mergeValue, add _),
        rdd.combineByKey(create, mergeValue, add _, _),
        rdd.combineByKey(create, mergeValue, add _, _)
      )
    case "sortByKey" =>
      val ascending = call.flag("ascending")
      tiesSettled(call.sized(rdd.sortByKey(ascending), rdd.sortByKey(ascending, _)))
    case "repartitionAndSortWithinPartitions" => tiesSettled(rdd.repartitionAndSortWithinPartitions(call.partitioner))
    case "filterByRange"                      => rdd.filterByRange(call.value("lower"), call.value("upper"))
    case "sampleByKey" =>
      val fractions = call.values("keys").zip(call.doubles("fractions")).toMap
      rdd.sampleByKey(call.flag("withReplacement"), fractions, call.long("seed"))
  }

  private def bags(groups: Product): String =
    groups.productIterator.map(g => bag(g.asInstanceOf[Iterable[Any]])).mkString

  private def twoInputs(rdd: RDD[Any], others: Seq[RDD[Any]], call: Call): RDD[_] = {
    def that = others.head
    def right = pairsOf(that)
    val left = pairsOf(rdd)
    call.op match {
      case "union"         => rdd.union(that)
      case "cartesian"     => rdd.cartesian(that)
      case "zip"           => rdd.zip(that)
      case "zipPartitions" => rdd.zipPartitions(that)((as, bs) => bs ++ as)
      case "intersection"  => call.placed(rdd.intersection(that), rdd.intersection(that, _), rdd.intersection(that, _))
      case "subtract"      => call.placed(rdd.subtract(that), rdd.subtract(that, _), rdd.subtract(that, _))
      case "subtractByKey" =>
        call.placed(left.subtractByKey(right), left.subtractByKey(right, _), left.subtractByKey(right, _))
      case "join" => call.placed(left.join(right), left.join(right, _), left.join(right, _))
      case "leftOuterJoin" =>
        call.placed(left.leftOuterJoin(right), left.leftOuterJoin(right, _), left.leftOuterJoin(right, _))
      case "rightOuterJoin" =>
        call.placed(left.rightOuterJoin(right), left.rightOuterJoin(right, _), left.rightOuterJoin(right, _))
      case "fullOuterJoin" =>
        call.placed(left.fullOuterJoin(right), left.fullOuterJoin(right, _), left.fullOuterJoin(right, _))
      case "cogroup" => call.placed(left.cogroup(right), left.cogroup(right, _), left.cogroup(right, _)).mapValues(bags)
      case "groupWith" =>
        others.map(pairsOf) match {
          case Seq(a)       => left.groupWith(a).mapValues(bags)
          case Seq(a, b)    => left.groupWith(a, b).mapValues(bags)
          case Seq(a, b, c) => left.groupWith(a, b, c).mapValues(bags)
        }
    }
  }
}
