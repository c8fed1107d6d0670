package rddts

import org.apache.spark._
import org.apache.spark.broadcast.Broadcast
import org.apache.spark.rdd.{RDD, ShuffledRDD}
import org.apache.spark.util.SerializableConfiguration

/** Where a page goes, and its place there: by the task that wrote it, then in the order of writing. */
final case class Tag(block: Int, source: Int, sequence: Int)

object Tag {
  object InOrder extends Ordering[Tag] {
    def compare(a: Tag, b: Tag): Int =
      if (a.source != b.source) Integer.compare(a.source, b.source) else Integer.compare(a.sequence, b.sequence)
  }
}

final case class ByBlock(numPartitions: Int) extends Partitioner {
  def getPartition(key: Any): Int = key.asInstanceOf[Tag].block
}

/** What all tasks of an application share. */
final case class Environment(node: NodeCommand, hadoop: Broadcast[SerializableConfiguration], reports: Reports)

/** What all tasks of a stage share: its packed functions, and the large values that they capture, by id. */
final case class Program(stage: Int, bytes: Array[Byte], captured: Map[String, Broadcast[Array[Byte]]])

/** One task. `blocks` has a partition of an input for each (stage, index) that it may read. `hosts` hold its files. */
final class Task(
    val index: Int,
    payload: Either[Array[Byte], Broadcast[Array[Byte]]],
    val blocks: Map[(Int, Int), Partition],
    val hosts: Seq[String]
) extends Partition {
  def bytes: Array[Byte] = payload.fold(identity, _.value)
  def destroy(): Unit = payload.foreach(_.destroy())
}

/** A stage of the engine. Its records are pages that only Node can read. */
final class StageRDD(
    context: SparkContext,
    environment: Environment,
    program: Program,
    inputs: Map[Int, StageRDD.Pages],
    @transient private val tasks: Array[Task]
) extends RDD[(Tag, Array[Byte])](context, inputs.map { case (id, input) => new Reads(id, input, tasks) }.toList) {

  protected def getPartitions: Array[Partition] = tasks.toArray

  override protected def getPreferredLocations(partition: Partition): Seq[String] = partition.asInstanceOf[Task].hosts

  def compute(partition: Partition, context: TaskContext): Iterator[(Tag, Array[Byte])] =
    new NodeTask(environment, program, partition.asInstanceOf[Task], inputs, context)
}

object StageRDD {
  type Pages = RDD[(Tag, Array[Byte])]

  def shuffled(stage: StageRDD, blocks: Int): Pages =
    new ShuffledRDD[Tag, Array[Byte], Array[Byte]](stage, ByBlock(blocks)).setKeyOrdering(Tag.InOrder)
}

final class Reads(stage: Int, input: StageRDD.Pages, @transient private val tasks: Array[Task])
    extends NarrowDependency(input) {
  def getParents(partition: Int): Seq[Int] = tasks(partition).blocks.keys.filter(_._1 == stage).map(_._2).toSeq
}

/** The end of one job. When a stage fails, Spark aborts every job that uses its last RDD, so no two may share that. */
final class JobRDD(stage: StageRDD, collects: Boolean) extends RDD[Array[Byte]](stage) {
  protected def getPartitions: Array[Partition] = stage.partitions

  def compute(partition: Partition, context: TaskContext): Iterator[Array[Byte]] =
    stage.iterator(partition, context).collect { case (_, page) if collects => page }
}
