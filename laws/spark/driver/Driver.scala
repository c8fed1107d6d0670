package oracle

import com.fasterxml.jackson.databind.{JsonNode, ObjectMapper}
import com.fasterxml.jackson.module.scala.DefaultScalaModule
import java.io.File
import org.apache.spark._
import org.apache.spark.rdd._
import scala.collection.mutable
import scala.jdk.CollectionConverters._
import scala.util.control.NonFatal

/** Answers a file of questions with a file of answers. ask-spark.ts describes both. */
object Driver {
  private val json = new ObjectMapper().registerModule(DefaultScalaModule)

  def main(args: Array[String]): Unit = {
    val questions = json.readTree(new File(args(0)))
    val answers = Map(
      "version" -> SPARK_VERSION,
      "operators" -> operators,
      "hashCodes" -> Values.decodeAll(questions.get("keys")).map(java.util.Objects.hashCode),
      "outcomes" -> runAll(questions.get("jobs").asScala.toVector)
    )
    json.writeValue(new File(args(1)), answers)
  }

  /** The public methods of RDD and its extensions. Scala's reflection knows `private[spark]`; Java's does not. */
  private def operators: Seq[String] = {
    import scala.reflect.runtime.universe._
    val owners = Seq(
      typeOf[RDD[_]],
      typeOf[PairRDDFunctions[_, _]],
      typeOf[OrderedRDDFunctions[_, _, _]],
      typeOf[DoubleRDDFunctions],
      typeOf[SequenceFileRDDFunctions[_, _]]
    )
    val methods = owners.flatMap(_.decls).filter(member => member.isMethod && member.isPublic && !member.isConstructor)
    val names = methods.map(_.name.decodedName.toString)
    names.filterNot(name => name.contains("$") || name.endsWith("_=")).distinct.sorted
  }

  /** The default parallelism is a setting of the context, so each value gets a context of its own. */
  private def runAll(jobs: Vector[JsonNode]): Seq[Any] = {
    val byParallelism =
      jobs.zipWithIndex.groupBy { case (job, _) => Option(job.get("defaultParallelism")).map(_.asText) }
    val outcomes = byParallelism.toVector.flatMap { case (parallelism, group) =>
      val sc = new SparkContext(settings.setAll(parallelism.map("spark.default.parallelism" -> _)))
      try group.map { case (job, index) => index -> run(sc, job) }
      finally sc.stop()
    }
    outcomes.sortBy(_._1).map(_._2)
  }

  private def settings: SparkConf = new SparkConf()
    .setMaster("local[2]")
    .setAppName("rdd-ts comparison")
    // With preferred hosts, coalesce packs partitions by where earlier jobs left their output.
    .set("spark.shuffle.reduceLocality.enabled", "false")
    // The rest only saves time on tiny jobs.
    .set("spark.shuffle.sort.bypassMergeThreshold", "0")
    .set("spark.shuffle.compress", "false")
    .set("spark.shuffle.checksum.enabled", "false")
    .set("spark.broadcast.compress", "false")
    .set("spark.ui.retainedJobs", "10")
    .set("spark.ui.retainedStages", "10")

  private def run(sc: SparkContext, job: JsonNode): Map[String, Any] = {
    val keys = Values.decodeAll(job.get("keys"))
    lazy val rdd = extend(sc, None, job.get("pipeline"), keys)
    val dataset = attempt(
      Map(
        "partitions" -> rdd.glom().map(_.map(Values.show)).collect(),
        "partitioner" -> partitionerName(rdd),
        "shuffles" -> shuffles(rdd)
      )
    )
    val result = Option(job.get("action")).map(action => "result" -> attempt(Actions(rdd, new Call(action))))
    sc.getPersistentRDDs.values.foreach(_.unpersist())
    Map("dataset" -> dataset) ++ result
  }

  /** A pipeline that does not start with a source goes on from `start`. */
  private def extend(sc: SparkContext, start: Option[RDD[Any]], pipeline: JsonNode, keys: Vector[Any]): RDD[Any] = {
    val source = Option(pipeline.get("source")).map(call => Sources(sc, new Call(call)))
    pipeline.get("steps").asScala.foldLeft(source.orElse(start).get) { (rdd, step) =>
      val others = step.path("others").asScala.map(extend(sc, Some(rdd), _, keys)).toSeq
      Steps(rdd, others, new Call(step), keys)
    }
  }

  /** A fault of this driver must not pass for a job that Spark refuses. */
  private def attempt(work: => Any): Any =
    try work
    catch {
      case NonFatal(thrown) =>
        Iterator.iterate(thrown)(_.getCause).takeWhile(_ != null).toSeq.last match {
          case cause @ (_: SparkException | _: IllegalArgumentException | _: IllegalStateException |
              _: UnsupportedOperationException | _: NoSuchElementException | _: ArithmeticException) =>
            Map("failed" -> cause.toString.linesIterator.next())
          case _ => throw thrown
        }
    }

  private def partitionerName(rdd: RDD[_]): String = rdd.partitioner match {
    case None                            => "None"
    case Some(_: HashPartitioner)        => "Hash"
    case Some(_: RangePartitioner[_, _]) => "Range"
    case Some(_)                         => "Custom"
  }

  private def isShuffle(edge: Dependency[_]): Boolean = edge.isInstanceOf[ShuffleDependency[_, _, _]]

  private def shuffles(root: RDD[_]): Int = {
    val seen = mutable.Set[Int]()
    def count(rdd: RDD[_]): Int =
      if (!seen.add(rdd.id)) 0
      else rdd.dependencies.count(isShuffle) + rdd.dependencies.map(edge => count(edge.rdd)).sum
    count(root)
  }
}
