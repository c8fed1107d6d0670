package rddts

import java.util.concurrent.atomic.{AtomicInteger, AtomicReference}
import scala.reflect.ClassTag

object Threads {
  private val ParallelRequests = 16

  def daemon(name: String)(work: => Unit): Thread = {
    val thread = new Thread(() => work, s"rdd-ts $name")
    thread.setDaemon(true)
    thread.start()
    thread
  }

  /** For requests to a remote file system. After a failure it starts no more, waits for the rest, and throws that. */
  def inParallel[A, B: ClassTag](inputs: Seq[A])(request: A => B): Seq[B] = {
    val (all, next, failure) = (inputs.toVector, new AtomicInteger, new AtomicReference[Throwable])
    val results = new Array[B](all.length)
    def work(): Unit =
      for (i <- Iterator.continually(next.getAndIncrement()).takeWhile(_ < all.length && failure.get == null))
        try results(i) = request(all(i))
        catch { case thrown: Throwable => failure.compareAndSet(null, thrown) }
    Vector.fill(all.length.min(ParallelRequests))(daemon("request")(work())).foreach(_.join())
    Option(failure.get).foreach(thrown => throw thrown)
    results.toVector
  }
}
