// The six jobs on Spark's own RDDs, with the data of ../workload.ts and the protocol of ../measure.ts.
import org.apache.spark.rdd.RDD
import org.apache.spark.{SparkConf, SparkContext}

object Jobs {
  def scrambled(i: Int): Int = (i * 0x9e3779b1) >>> 2

  def summary(ns: RDD[Double]): Seq[Double] =
    ns.aggregate(Array(0.0, 0.0, 0.0))(
      (s, n) => { s(0) += 1; s(1) += n; s(2) += n * n; s },
      (a, b) => Array(a(0) + b(0), a(1) + b(1), a(2) + b(2))
    ).toSeq

  def runOf(ns: Iterator[Int]): Iterator[Seq[Double]] = {
    var count, first, last, descents = 0
    for (n <- ns) {
      if (count == 0) first = n else if (n < last) descents += 1
      last = n
      count += 1
    }
    if (count == 0) Iterator.empty else Iterator(Seq(count, first, last, descents).map(_.toDouble))
  }

  def job(sc: SparkContext, name: String, scale: Int, text: String): Seq[Double] = {
    def indices(count: Int): RDD[Int] = sc.parallelize(0 until count * scale)
    name match {
      case "narrow" =>
        Seq(indices(5000000).map(_ * 2L).filter(_ % 3 == 0).map(_ + 1).fold(0L)(_ + _).toDouble)
      case "wordCount" =>
        summary(sc.textFile(text).flatMap(_.split(" ")).filter(_.nonEmpty).map((_, 1)).reduceByKey(_ + _).map(_._2.toDouble))
      case "reduceByKey" =>
        val keys = 500000 * scale
        summary(indices(2000000).map(i => (scrambled(i) % keys, i % 10)).reduceByKey(_ + _).map(_._2.toDouble))
      case "join" =>
        val customers = 200000 * scale
        val orders = indices(1000000).map(i => (scrambled(i) % customers, i % 100))
        summary(orders.join(indices(200000).map(id => (id, id % 7))).map { case (_, (amount, rate)) => (amount * rate).toDouble })
      case "sort" =>
        indices(1000000).map(scrambled).sortBy(identity).mapPartitions(runOf).collect()
          .reduce((a, b) => Seq(a(0) + b(0), a(1), b(2), a(3) + b(3) + (if (b(1) < a(2)) 1 else 0)))
      case "pageRank" =>
        val pages = 100000 * scale
        val outgoing = indices(500000).map(i => (i % pages, scrambled(i) % pages)).groupByKey().cache()
        val ranks = (1 to 5).foldLeft(outgoing.mapValues(_ => 1.0)) { (ranks, _) =>
          outgoing.join(ranks).values
            .flatMap { case (targets, rank) => val share = rank / targets.size; targets.map((_, share)) }
            .reduceByKey(_ + _).mapValues(0.15 + 0.85 * _)
        }
        try summary(ranks.values) finally outgoing.unpersist()
      case "tiny" =>
        Seq(sc.parallelize(0 until 100).fold(0)(_ + _).toDouble)
    }
  }

  def main(args: Array[String]): Unit = {
    val Array(name, scale, seconds, text) = args
    val sc = new SparkContext(new SparkConf().setAppName(name))
    Protocol.measure(seconds.toDouble)(job(sc, name, scale.toInt, text))
    sc.stop()
  }
}
